using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Commands;
using Posology.Cli.Web.Pages;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Reports.Documents;
using Posology.Reports.Sections;

namespace Posology.Cli.Web;

/// <summary>Running a trial.</summary>
internal sealed class TrialRoutes(WorkingFolder folder)
{
    /// <summary>All that a blinded server offers.</summary>
    public void MapEnrolment(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/trial/{name}/enrol", (string name, string? assigned) => Show<EnrolPage>(name, assigned));
        routes.MapPost("/trial/{name}/enrol", (string name, HttpRequest request) =>
            Assign<EnrolPage>(name, request, "/enrol")
        );
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        MapEnrolment(routes);
        routes.MapGet("/study/{name}/trial", (string name) =>
            Page.Of<StartPage>(new StudyModel(name, folder.Load(name), []))
        );
        routes.MapPost("/study/{name}/trial", Start);
        routes.MapGet("/trial/{name}", (string name, string? assigned) => Show<TrialPage>(name, assigned));
        routes.MapPost("/trial/{name}/update", Update);
        routes.MapPost("/trial/{name}/assign", (string name, HttpRequest request) =>
            Assign<TrialPage>(name, request, "")
        );
        routes.MapPost("/trial/{name}/remap", Remap);
        routes.MapPost("/trial/{name}/committee", Committee);
        routes.MapGet("/trial/{name}/verify", Verify);
        routes.MapGet("/trial/{name}/{file}", Report);
    }

    private static Block[] AssignmentOf(string? patient, TrialHistory history)
    {
        // An old link must not confirm a dose that may no longer be given. The page's alerts say why.
        var position = history.Position;
        bool isBarred = history.Standing.Barred.Any(barred => StoredPatient.Ids.Equals(barred.Patient, patient));
        if (patient is null || isBarred || position.AssignedLevel(patient) is not { } level)
            return [];
        return [new Paragraph($"{patient} is assigned to {position.Protocol.Describe(level - 1)}.", Tone.Lead)];
    }

    private TrialRecord Record(string name, HttpRequest? request = null) =>
        new(folder.RecordPath(name), request?.Field("author")) { IsDryRun = request?.Field("do") == "preview" };

    private IResult Show<T>(string name, string? assigned)
        where T : Page
    {
        var history = Record(name).Read();
        return Page.Of<T>(new TrialModel(name, history, AssignmentOf(assigned, history)));
    }

    private IResult Start(string name, HttpRequest request)
    {
        string record = $"{request.Field("record") ?? name}.trial";
        folder.Save(name);
        Record(record, request)
            .Start(StudyFile.ReadBytes(folder.StudyPath(name)), $"{name}.toml", request.Field("design"));
        return Results.Redirect(Page.Trial(record));
    }

    private IResult Update(string name, HttpRequest request) => Changing<TrialPage>(name, () =>
        {
            if (request.Field("do") == "map")
                return Propose(name, request.Export());

            var snapshot = new Snapshot(
                request.Export(),
                Common.Date(request.Field("as-of")),
                request.Field("proceed") is not null
            );
            var record = Record(name, request);
            var history = record.Update(snapshot, request.Field("reason"));
            if (!record.IsDryRun)
                return Results.Redirect(Page.Trial(name));
            var notice = new Paragraph("This is a preview. Nothing has been recorded.", Tone.Warning);
            return Page.Of<TrialPage>(new TrialModel(name, history, [notice]));
        });

    private IResult Propose(string name, Export export)
    {
        var history = Record(name).Read();
        string mapping = MappingProposal.For(export, history.Study);
        return Page.Of<TrialPage>(
            new TrialModel(name, history, [.. MappingSection.Trial(export, history.Study, mapping)], mapping)
        );
    }

    private IResult Remap(string name, HttpRequest request)
    {
        string mapping = request.Field("mapping") ?? "";
        return Changing<TrialPage>(
            name,
            () =>
            {
                Record(name, request).Remap(System.Text.Encoding.UTF8.GetBytes(mapping), "the mapping");
                return Results.Redirect(Page.Trial(name));
            },
            mapping
        );
    }

    private IResult Assign<T>(string name, HttpRequest request, string page)
        where T : Page => Changing<T>(name, () =>
        {
            string patient = request.Field("patient") ?? "";
            new TrialRecord(folder.RecordPath(name), request.Field("author")).Assign(patient, request.Field("stratum"));
            return Results.Redirect(Page.Trial(name, $"{page}?assigned={Uri.EscapeDataString(patient)}"));
        });

    private IResult Committee(string name, HttpRequest request) => Changing<TrialPage>(name, () =>
        {
            var record = Record(name, request);
            string? reason = request.Field("reason");
            _ = request.Field("do") switch
            {
                "continue" => record.Answer(Answer.Continue, reason, request.Field("seen") ?? ""),
                "close" => record.Answer(Answer.Close, reason, request.Field("seen") ?? ""),
                "pause" => record.Pause(reason),
                "resume" => record.Resume(reason),
                _ => throw new InvalidInputException("say what the committee decided."),
            };
            return Results.Redirect(Page.Trial(name));
        });

    private IResult Verify(string name)
    {
        var history = Record(name).Read();
        var corrected = Verification.Replay(history);
        Block[] notices =
        [
            new Paragraph(TrialLog.Verdict(corrected), Tone.Lead),
            .. corrected.Select(note => new Paragraph(note)),
        ];
        return Page.Of<TrialPage>(new TrialModel(name, history, notices));
    }

    private IResult Report(string name, string file) =>
        Page.Report(file, () => CommitteeReport.Of(Record(name).Read())) ?? Results.NotFound();

    /// <param name="mapping">What the user has typed, which a refusal must not lose.</param>
    private IResult Changing<T>(string name, Func<IResult> change, string? mapping = null)
        where T : Page
    {
        try
        {
            return change();
        }
        catch (InvalidInputException refusal)
        {
            var notices = Page.Refusal(refusal, "That was refused, and the record is unchanged.");
            return Page.Of<T>(new TrialModel(name, Record(name).Read(), notices, mapping), status: 400);
        }
    }
}
