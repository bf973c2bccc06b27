using Microsoft.AspNetCore.Http;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>
/// What every change to a trial shares on the page: a preview, a refusal, and a form that keeps what was typed.
/// </summary>
internal sealed class TrialPages(WorkingFolder folder, StudyShelf studies)
{
    private readonly Replies<TrialReply> replies = new();

    public TrialRecord Record(string name, string? author = null) => new(folder.RecordPath(name), author);

    /// <param name="key">That of the form whose reply is to be shown, if any.</param>
    public IResult Show(string name, string? key) => Show(name, replies.Find(Page.Trial(name), key) ?? TrialReply.None);

    public IResult Show(string name, TrialReply reply)
    {
        var history = Record(name).Read();
        return Page.Of<TrialPage>(new TrialModel(name, history, reply.AsOf(history), [.. studies.Names]), reply.Status);
    }

    /// <summary>A program that sends no key gets a refusal or a preview at once, since it has no Back button.</summary>
    public IResult Reply(string name, HttpRequest request, TrialReply reply)
    {
        bool isUnfinished = reply.Status != 200 || reply.Preview is not null || reply.Mapping is not null;
        return isUnfinished && SentForm.KeyOf(request) is null
            ? Show(name, reply)
            : replies.Redirect(Page.Trial(name), request, reply);
    }

    /// <summary>Previews or records what a form asks for, unless the form is stale.</summary>
    /// <param name="formName">Which of the page's forms was sent.</param>
    /// <param name="read">Reads the form, and may refuse it.</param>
    public IResult Enter(string name, string formName, HttpRequest request, Func<TrialForm> read) =>
        Reply(name, request, Outcome(name, formName, request, read).Reply);

    /// <summary>The reply has the form as it was filled in, unless an entry was recorded.</summary>
    public (TrialReply Reply, bool IsRecorded) Outcome(
        string name,
        string formName,
        HttpRequest request,
        Func<TrialForm> read
    )
    {
        TrialForm? form = null;
        try
        {
            form = read();
            var before = Record(name).Read();
            if (StaleForms.WhyStale(form, request, before) is { } why)
                return NotRecorded(new(why, Status: 400));

            // The form was judged against this entry, so the record must not have moved on when it is written to.
            var record = new TrialRecord(folder.RecordPath(name), SentForm.AuthorOf(request))
            {
                IsDryRun = request.Field("do") == "preview",
                ExpectedLastHash = request.Field("seen") is null ? null : before.LastEntry.Hash,
            };
            var after = form.Enter(record);
            if (after.IsRepeat)
                return NotRecorded(new(Section.Warning($"Nothing was recorded. {form.IfRepeat}")));
            return record.IsDryRun ? NotRecorded(Previewed(form, before, after)) : (TrialReply.Recorded(after), true);
        }
        catch (InvalidInputException refusal)
        {
            var refused = TrialReply.Refused(refusal);
            return NotRecorded(form?.IfRefused is { } advice ? refused.Adding(advice) : refused);
        }

        (TrialReply, bool) NotRecorded(TrialReply reply) =>
            (reply with { Sent = SentForm.Of(formName, request), Upload = form?.Upload }, false);
    }

    public static Section Decision(TrialHistory history) =>
        Section.Join(
            CommitteeReport.Decision(history),
            CommitteeReport.Receipt(history),
            CommitteeReport.Changes(history)
        );

    private static TrialReply Previewed(TrialForm form, TrialHistory before, TrialHistory after) =>
        new(Section.Warning("This is a preview. Nothing has been recorded. The form below is as you left it."))
        {
            Preview = new(before.LastEntry.Hash, StaleForms.ContentOf(form), Decision(after)),
        };
}
