using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Cli.Web;

/// <summary>The blinded view, which is all that a blinded server offers.</summary>
internal sealed class EnrolRoutes(WorkingFolder folder, DoubleClicks forms)
{
    private readonly Replies<TrialReply> replies = new();

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/trial/{name}/enrol", (string name, string? form) =>
            Show(name, replies.Find(Page.Trial(name, "/enrol"), form) ?? TrialReply.None)
        );
        forms.Map(routes, "/trial/{name}/enrol", Assign);
    }

    private IResult Show(string name, TrialReply reply)
    {
        var history = new TrialRecord(folder.RecordPath(name)).Read();
        return Page.Of<EnrolPage>(new TrialModel(name, history, reply.AsOf(history), []), reply.Status);
    }

    private IResult Assign(string name, HttpRequest request)
    {
        TrialReply reply;
        try
        {
            var record = new TrialRecord(folder.RecordPath(name), SentForm.AuthorOf(request));
            var assignment = record.Assign(request.Field("patient") ?? "", request.Field("stratum"));
            int? entry = assignment.History.IsRepeat ? null : assignment.History.LastEntry.Number;
            reply = TrialReply.None with { Given = new(assignment.Patient, assignment.Dose, entry) };
        }
        catch (InvalidInputException refusal)
        {
            reply = TrialReply.Refused(refusal) with { Sent = SentForm.Of("assign", request) };
            if (SentForm.KeyOf(request) is null)
                return Show(name, reply);
        }

        return replies.Redirect(Page.Trial(name, "/enrol"), request, reply);
    }
}
