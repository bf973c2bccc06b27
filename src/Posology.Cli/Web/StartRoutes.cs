using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Cli.Web;

/// <summary>Starting a trial from a study.</summary>
internal sealed class StartRoutes(WorkingFolder folder, StudyShelf studies, TrialPages pages, DoubleClicks forms)
{
    private readonly Replies<TrialReply> replies = new();

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/trial", (string name, string? form) =>
            Show(name, replies.Find(Address(name), form) ?? TrialReply.None)
        );
        forms.Map(routes, "/study/{name}/trial", Start);
    }

    private static string Address(string name) => Page.Study(name, "/trial");

    private IResult Show(string name, TrialReply reply)
    {
        string text = studies.Text(name);
        var study = new StudyModel(name, StudyFile.Parse(text, $"{name}.toml"), reply.Notices)
        {
            Chosen = (reply.Sent.Typed("start", "design"), null),
        };
        return Page.Of<StartPage>(new StartModel(study, Digest.Of(text), reply.Sent), reply.Status);
    }

    private IResult Start(string name, HttpRequest request)
    {
        string record = WorkingFolder.RecordNamed(request.Field("record") ?? name);
        try
        {
            var trial = pages.Record(record, SentForm.AuthorOf(request));
            if (folder.Records.Contains(record))
                throw new InvalidInputException(
                    $"{record} already exists, and a record is never overwritten; choose another name."
                );
            var history = StartAsSeen(trial, name, request);
            return pages.Reply(record, request, TrialReply.Recorded(history));
        }
        catch (InvalidInputException refusal)
        {
            var why = Page.Refusal(refusal, "That was refused, and no trial was started.");
            var reply = new TrialReply(why, Status: 400) { Sent = SentForm.Of("start", request) };
            return SentForm.KeyOf(request) is null
                ? Show(name, reply)
                : replies.Redirect(Address(name), request, reply);
        }
    }

    // The study is saved only once the trial has started, so that a refusal changes nothing.
    private TrialHistory StartAsSeen(TrialRecord trial, string name, HttpRequest request)
    {
        lock (studies.Editing)
        {
            var study = studies.Open(name);
            if (request.Field("text") is { } seen && seen != Digest.Of(study.SettledText))
                throw new InvalidInputException(
                    "the study has changed since you opened this form; check it, then start the trial."
                );
            var file =
                study.SettledText == study.OnDisk
                    ? TomlFile.Read(folder.StudyPath(name))
                    : TomlFile.FromText(study.SettledText, $"{name}.toml");
            var history = trial.Start(file, request.Field("design"));
            try
            {
                studies.Save(name);
            }
            catch (InvalidInputException)
            {
                // The record has the study, and the edits stay as a draft. The trial has started, and the page must say so.
            }

            return history;
        }
    }
}
