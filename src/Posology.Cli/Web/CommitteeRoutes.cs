using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Cli.Web;

/// <summary>What the committee decides: answers to holds, pauses, overrides and amendments.</summary>
internal sealed class CommitteeRoutes(WorkingFolder folder)
{
    private readonly TrialPages pages = new(folder);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/trial/{name}/committee", (string name, HttpRequest request) =>
            pages.Enter(name, "committee", request, record => Answer(record, request))
        );
        routes.MapPost("/trial/{name}/override", (string name, HttpRequest request) =>
            pages.Enter(name, "override", request, record => Override(record, request))
        );
        routes.MapPost("/trial/{name}/amend", (string name, HttpRequest request) =>
            pages.Enter(name, "amend", request, record => Amend(record, request))
        );
        routes.MapPost("/trial/{name}/copy-study", CopyStudy);
    }

    private static TrialHistory Answer(TrialRecord record, HttpRequest request)
    {
        string? reason = request.Field("reason");
        string seen = request.Field("seen") ?? "";
        return request.Field("do") switch
        {
            "continue" => record.Answer(Conduct.Facts.Answer.Continue, reason, seen),
            "close" => record.Answer(Conduct.Facts.Answer.Close, reason, seen),
            "pause" => record.Pause(reason),
            "resume" => record.Resume(reason),
            _ => throw new InvalidInputException("say what the committee decided."),
        };
    }

    private static TrialHistory Override(TrialRecord record, HttpRequest request)
    {
        string? action = request.Field("action");
        CommitteeOverride change = action switch
        {
            "close" => new() { Close = [Level()] },
            "reopen" => new() { Reopen = [Level()] },
            "treat" => new() { Treat = Level(), Patients = Whole("patients", "give the cohort's size.") },
            "select" => new() { Select = Level() },
            "stop" => new() { Stop = true },
            "withdraw" => new(),
            _ => throw new InvalidInputException("say what the committee decided."),
        };
        string[] withdrawn =
            action == "withdraw"
                ? [request.Field("patient") ?? throw new InvalidInputException("choose the patient.")]
                : [];
        return record.Override(change, withdrawn, request.Field("reason"), seenHash: request.Field("seen") ?? "");

        int Level() => Whole("level", "choose the dose.");

        int Whole(string field, string remedy) =>
            int.TryParse(request.Field(field), out int number) ? number : throw new InvalidInputException(remedy);
    }

    private TrialHistory Amend(TrialRecord record, HttpRequest request)
    {
        string study = request.Field("study") ?? throw new InvalidInputException("choose the amended study.");
        return record.Amend(Encoding.UTF8.GetBytes(folder.Text(study)), $"{study}.toml", request.Field("reason"));
    }

    private IResult CopyStudy(string name)
    {
        string text = pages.Record(name).Read().Position.StudyText;
        return Results.Redirect(Page.Study(folder.Create($"{Path.GetFileNameWithoutExtension(name)} amended", text)));
    }
}
