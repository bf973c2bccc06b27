using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Cli.Web;

/// <summary>The blinded view, which is all that a blinded server offers.</summary>
/// <param name="isBlindedServer">Whether the home page is blinded too, so that the view may link to it.</param>
internal sealed class EnrolRoutes(WorkingFolder folder, DoubleClicks forms, TimeProvider clock, bool isBlindedServer)
{
    /// <summary>
    /// How long Back and reload show a dose again. Any longer, and a shared browser's history would list every
    /// patient's dose with nothing logged.
    /// </summary>
    public static readonly TimeSpan DoseShownFor = TimeSpan.FromMinutes(5);

    private const string Ending = "/enrol";

    private readonly Replies<EnrolReply> replies = new();

    public static bool IsBlindedView(HttpRequest request) =>
        request.Path.Value!.TrimEnd('/').EndsWith(Ending, StringComparison.OrdinalIgnoreCase);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/trial/{name}" + Ending, (string name, string? form) =>
            Show(name, replies.Find(Page.Trial(name, Ending), form) ?? EnrolReply.None)
        );
        forms.Map(routes, "/trial/{name}" + Ending, Assign);
    }

    private IResult Show(string name, EnrolReply reply)
    {
        var history = Read(name);
        if (reply.Assignment is { } given)
        {
            bool isRecent = clock.GetElapsedTime(reply.Time) < DoseShownFor;
            bool isStillAllowed = history.AssignmentOf(given.Patient)?.Dose == given.Dose;
            reply = isRecent && isStillAllowed ? reply : new() { IsOutOfDate = true };
        }

        var model = new EnrolModel(name, history.Study.Title ?? name, history.Blinded, reply, HasHome: isBlindedServer);
        return Page.Of<EnrolPage>(model, reply.Refusal is null ? 200 : 400);
    }

    private IResult Assign(string name, HttpRequest request)
    {
        EnrolReply reply;
        bool isAskingAgain = request.Field("do") == "again";
        try
        {
            var record = new TrialRecord(folder.RecordPath(name), SentForm.AuthorOf(request))
            {
                ExpectedLastHash = isAskingAgain ? LastHashWhileClosed(name) : null,
            };
            var assignment = record.AssignBlinded(request.Field("patient") ?? "", request.Field("stratum"));
            reply = new() { Assignment = assignment, Time = clock.GetTimestamp() };
        }
        catch (InvalidInputException refusal)
        {
            reply = new() { Refusal = refusal, Sent = SentForm.Of("enrol", request) };
            if (SentForm.KeyOf(request) is null)
                return Show(name, reply);
        }

        return replies.Redirect(Page.Trial(name, Ending), request, reply);
    }

    // Someone who only asks again must not draw a dose by mistyping, which they could once enrolment has opened.
    private string LastHashWhileClosed(string name)
    {
        var history = Read(name);
        return history.Blinded.IsOpen
            ? throw new InvalidInputException(
                "enrolment has opened since you were shown this form; check the identifier, then press Assign a dose."
            )
            : history.LastEntry.Hash;
    }

    private TrialHistory Read(string name) => new TrialRecord(folder.RecordPath(name)).Read();
}
