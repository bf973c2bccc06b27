using Microsoft.AspNetCore.Http;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>
/// A file that was previewed. A browser will not fill a file's field in again, so it waits in memory.
/// </summary>
internal sealed record HeldUpload(string Key, Export Export);

/// <summary>
/// What every change to a trial shares on the page: a preview, a refusal, and a form that keeps what was typed.
/// </summary>
internal sealed class TrialPages(WorkingFolder folder)
{
    public TrialRecord Record(string name, HttpRequest? request = null) =>
        new(folder.RecordPath(name), request?.Field("author")) { IsDryRun = request?.Field("do") == "preview" };

    public TrialModel Model(string name, Section? notices = null) =>
        new(name, Record(name).Read(), notices ?? Section.Empty) { Studies = [.. folder.Studies] };

    /// <param name="form">Which of the page's forms was sent.</param>
    /// <param name="enter">Makes the entry.</param>
    public IResult Enter(
        string name,
        string form,
        HttpRequest request,
        Func<TrialRecord, TrialHistory> enter,
        HeldUpload? upload = null
    )
    {
        var record = Record(name, request);
        try
        {
            var after = enter(record);
            if (!record.IsDryRun)
                return Results.Redirect(Page.Trial(name));
            var notice = Section.Warning(
                "This is a preview. Nothing has been recorded. The form below is as you left it."
            );
            return Page.Of<TrialPage>(Sent(notice) with { Preview = after });
        }
        catch (InvalidInputException refusal)
        {
            return Page.Of<TrialPage>(Sent(Refused(refusal)), status: 400);
        }

        TrialModel Sent(Section notices) =>
            Model(name, notices) with
            {
                Sent = (form, request.Form),
                Upload = upload,
                Mapping = request.Field("mapping"),
            };
    }

    public static Section Refused(InvalidInputException refusal) =>
        Page.Refusal(refusal, "That was refused, and the record is unchanged.");
}
