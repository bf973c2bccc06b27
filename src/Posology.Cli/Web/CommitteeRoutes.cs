using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Cli.Web;

/// <summary>The entries that need a reason: answers to holds, pauses, overrides, amendments and renames.</summary>
internal sealed class CommitteeRoutes(StudyShelf studies, TrialPages pages, DoubleClicks forms)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        MapForm("committee", Answer);
        MapForm("override", Override);
        MapForm("amend", Amend);
        MapForm("rename", Rename);
        forms.Map(routes, "/trial/{name}/copy-study", (name, _) => CopyStudy(name));

        void MapForm(string form, Func<HttpRequest, TrialForm> read) =>
            forms.Map(routes, $"/trial/{{name}}/{form}", (name, request) =>
                pages.Enter(name, form, request, () => read(request))
            );
    }

    private static TrialForm Answer(HttpRequest request)
    {
        string reason = ReasonIn(request);
        return request.Field("do") switch
        {
            "continue" => ToHolds(record => record.LiftHolds(reason)),
            "close" => ToHolds(record => record.CloseHeldDoses(reason)),
            "pause" => new(
                record => record.Pause(reason),
                IfRepeat: "Enrolment is already paused, and the pause keeps its first reason."
            ),
            "resume" => new(record => record.Resume(reason), IfRepeat: "Enrolment is not paused."),
            _ => throw new InvalidInputException("say what the committee decided."),
        };

        static TrialForm ToHolds(Func<TrialRecord, TrialHistory> answer) =>
            new(
                answer,
                IfRepeat: "The same answer is already in the record. To answer a new hold, give another reason."
            )
            {
                AnswersHolds = true,
                NeedsSeen = true,
            };
    }

    private static TrialForm Override(HttpRequest request)
    {
        var departure = DepartureIn(request);
        string remedy = departure.TreatDoseIndex is null
            ? "If you mean to make it again, give another reason."
            : "If you mean a second cohort, give another reason.";
        return new(
            record => record.Override(departure, ReasonIn(request)),
            IfRepeat: $"The same override, with the same reason, is already in the record. {remedy}"
        )
        {
            // Any other override changes the places of the enrolment under way, or bars those who hold them.
            DependsOnAssignments = request.Field("action") != "withdraw",
            NeedsSeen = true,
            Content = Fields(request, "action", "level", "patients", "patient", "reason"),
        };
    }

    private static Departure DepartureIn(HttpRequest request)
    {
        return request.Field("action") switch
        {
            "close" => new() { CloseDoseIndexes = [Dose()] },
            "reopen" => new() { ReopenDoseIndexes = [Dose()] },
            "treat" => new() { TreatDoseIndex = Dose(), CohortSize = Size() },
            "reopen-treat" => new()
            {
                ReopenDoseIndexes = [Dose()],
                TreatDoseIndex = Dose(),
                CohortSize = Size(),
            },
            "select" => new() { SelectDoseIndex = Dose() },
            "reopen-select" => new() { ReopenDoseIndexes = [Dose()], SelectDoseIndex = Dose() },
            "stop" => new() { Stop = true },
            "withdraw" => new() { WithdrawPatients = [Patient()] },
            _ => throw new InvalidInputException("say what the committee decided."),
        };

        // The form sends levels, which count from 1.
        int Dose() => Whole("level", "choose the dose.") - 1;

        int Size() => Whole("patients", "give the cohort's size.");

        string Patient() => request.Field("patient") ?? throw new InvalidInputException("choose the patient.");

        int Whole(string field, string remedy) =>
            int.TryParse(request.Field(field), out int number) ? number : throw new InvalidInputException(remedy);
    }

    private static TrialForm Rename(HttpRequest request) =>
        new(
            record => record.Rename(request.Field("from") ?? "", request.Field("to") ?? "", ReasonIn(request)),
            IfRepeat: "This patient has already been renamed."
        )
        {
            Content = Fields(request, "from", "to", "reason"),
        };

    private static string ReasonIn(HttpRequest request) => request.Field("reason") ?? "";

    private static string?[] Fields(HttpRequest request, params string[] names) => [.. names.Select(request.Field)];

    private TrialForm Amend(HttpRequest request)
    {
        string study = request.Field("study") ?? throw new InvalidInputException("choose the amended study.");

        // Read once, the text that is compared with the preview is the text that is recorded.
        string text = studies.Text(study);
        return new(
            record => record.Amend(TomlFile.FromText(text, $"{study}.toml"), ReasonIn(request)),
            IfRepeat: "That study is the same as the one in force, so the amendment changes nothing."
        )
        {
            Content = [text, ReasonIn(request)],
        };
    }

    private IResult CopyStudy(string name)
    {
        string text = pages.Record(name).Read().StudyFile.Text;
        return Results.Redirect(Page.Study(studies.Create($"{Path.GetFileNameWithoutExtension(name)} amended", text)));
    }
}
