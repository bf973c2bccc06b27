using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Files.Studies;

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
        string reason = ReasonIn(request);
        string seen = request.Field("seen") ?? "";
        return request.Field("do") switch
        {
            "continue" => record.LiftHolds(reason, seen),
            "close" => record.CloseHeldDoses(reason, seen),
            "pause" => record.Pause(reason),
            "resume" => record.Resume(reason),
            _ => throw new InvalidInputException("say what the committee decided."),
        };
    }

    private static TrialHistory Override(TrialRecord record, HttpRequest request)
    {
        Departure departure = request.Field("action") switch
        {
            "close" => new() { CloseDoseIndexes = [Dose()] },
            "reopen" => new() { ReopenDoseIndexes = [Dose()] },
            "treat" => new() { TreatDoseIndex = Dose(), CohortSize = Whole("patients", "give the cohort's size.") },
            "select" => new() { SelectDoseIndex = Dose() },
            "stop" => new() { Stop = true },
            "withdraw" => new() { WithdrawPatients = [Patient()] },
            _ => throw new InvalidInputException("say what the committee decided."),
        };
        return record.Override(departure, ReasonIn(request), seenHash: request.Field("seen") ?? "");

        // The form sends levels, which count from 1.
        int Dose() => Whole("level", "choose the dose.") - 1;

        string Patient() => request.Field("patient") ?? throw new InvalidInputException("choose the patient.");

        int Whole(string field, string remedy) =>
            int.TryParse(request.Field(field), out int number) ? number : throw new InvalidInputException(remedy);
    }

    private static string ReasonIn(HttpRequest request) => request.Field("reason") ?? "";

    private TrialHistory Amend(TrialRecord record, HttpRequest request)
    {
        string study = request.Field("study") ?? throw new InvalidInputException("choose the amended study.");
        return record.Amend(TomlFile.FromText(folder.Text(study), $"{study}.toml"), ReasonIn(request));
    }

    private IResult CopyStudy(string name)
    {
        string text = pages.Record(name).Read().StudyFile.Text;
        return Results.Redirect(Page.Study(folder.Create($"{Path.GetFileNameWithoutExtension(name)} amended", text)));
    }
}
