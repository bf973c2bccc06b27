using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>A trial's page, its assignments and its reports.</summary>
internal sealed class TrialRoutes(TrialPages pages, DoubleClicks forms)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/trial/{name}", (string name, string? form) => pages.Show(name, form));
        forms.Map(routes, "/trial/{name}/assign", (name, request) => pages.Reply(name, request, Assign(name, request)));
        routes.MapGet("/trial/{name}/verify", Verify);
        routes.MapGet("/trial/{name}/{file}", Report);
    }

    // This form is never stale. It asks for the dose that the record gives now, and the reply says what that is.
    private TrialReply Assign(string name, HttpRequest request)
    {
        try
        {
            var record = pages.Record(name, SentForm.AuthorOf(request));
            var assignment = record.Assign(request.Field("patient") ?? "", request.Field("stratum"));
            int? entry = assignment.IsRepeat ? null : assignment.History.LastEntry.Number;
            return TrialReply.None with { Given = new(assignment.Patient, assignment.Dose, entry) };
        }
        catch (InvalidInputException refusal)
        {
            return TrialReply.Refused(refusal) with { Sent = SentForm.Of("assign", request) };
        }
    }

    private IResult Verify(string name)
    {
        var verified = pages.Record(name).Verify();
        var notices = Section.Join([
            Section.Lead(CommitteeReport.Verdict(verified)),
            .. verified.Corrected.Select(Section.Text),
        ]);
        return pages.Show(name, new TrialReply(notices));
    }

    // A committee gets many reports, so each one's name says which trial and which entry it is of.
    private IResult Report(string name, string file)
    {
        var history = pages.Record(name).Read();
        string prefix = $"{Path.GetFileNameWithoutExtension(name)}-entry-{history.LastEntry.Number}-";
        return Page.Report(file, () => CommitteeReport.Of(history), prefix) ?? Results.NotFound();
    }
}
