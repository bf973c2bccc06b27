using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Commands;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>Running a trial.</summary>
internal sealed class TrialRoutes(WorkingFolder folder)
{
    private readonly TrialPages pages = new(folder);
    private HeldUpload? held;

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
            Page.Of<StartPage>(new StudyModel(name, folder.Load(name), Section.Empty))
        );
        routes.MapPost("/study/{name}/trial", Start);
        routes.MapGet("/trial/{name}", (string name, string? assigned) => Show<TrialPage>(name, assigned));
        routes.MapPost("/trial/{name}/update", Update);
        routes.MapPost("/trial/{name}/assign", (string name, HttpRequest request) =>
            Assign<TrialPage>(name, request, "")
        );
        routes.MapPost("/trial/{name}/remap", Remap);

        routes.MapGet("/trial/{name}/verify", Verify);
        routes.MapGet("/trial/{name}/{file}", Report);
    }

    // An old link must not confirm a dose that may no longer be given. The page's alerts say why.
    private static Section AssignmentOf(string? patient, TrialHistory history) =>
        patient is not null && history.AssignmentOf(patient) is { } assignment
            ? Section.Lead($"{patient} is assigned to {assignment.Description}.")
            : Section.Empty;

    private IResult Show<T>(string name, string? assigned)
        where T : Page
    {
        var model = pages.Model(name);
        return Page.Of<T>(model with { Notices = AssignmentOf(assigned, model.History) });
    }

    private IResult Start(string name, HttpRequest request)
    {
        string record = $"{request.Field("record") ?? name}.trial";
        folder.Save(name);
        var study = TomlFile.Read(folder.StudyPath(name));
        new TrialRecord(folder.RecordPath(record), request.Field("author")).Start(study, request.Field("design"));
        return Results.Redirect(Page.Trial(record));
    }

    private IResult Update(string name, HttpRequest request)
    {
        var upload = UploadOf(request);
        if (request.Field("do") == "map" && upload is not null)
            return Propose(name, request, upload);
        return pages.Enter(name, "update", request, Record, upload);

        TrialHistory Record(TrialRecord record)
        {
            var export = upload?.Export ?? throw new InvalidInputException("choose a file first.");
            var snapshot = new Snapshot(export)
            {
                AsOf = Common.Date(request.Field("as-of")),
                Proceed = request.Field("proceed") is not null,
            };
            var history = record.Update(snapshot, request.Field("reason"));
            held = record.IsDryRun ? held : null;
            return history;
        }
    }

    /// <summary>The files just chosen, or else those that this form sent before. Only the latest are kept.</summary>
    private HeldUpload? UploadOf(HttpRequest request)
    {
        if (request.Form.Files.Any(file => file.FileName.Length > 0))
            return held = new($"{Guid.NewGuid():N}", request.Export());
        return held is { } earlier && earlier.Key == request.Field("upload") ? earlier : null;
    }

    private IResult Propose(string name, HttpRequest request, HeldUpload upload)
    {
        var model = pages.Model(name) with { Sent = ("update", request.Form), Upload = upload };
        try
        {
            string mapping = PatientFile.ProposeMapping(upload.Export, model.History.Study);
            var reading = AnalysisReport.TryMapping(upload.Export, model.History.Study, mapping);
            return Page.Of<TrialPage>(model with { Notices = reading, Mapping = mapping });
        }
        catch (InvalidInputException refusal)
        {
            return Page.Of<TrialPage>(model with { Notices = TrialPages.Refused(refusal) }, status: 400);
        }
    }

    private IResult Remap(string name, HttpRequest request)
    {
        string mapping = request.Field("mapping") ?? "";
        return pages.Enter(name, "remap", request, record => record.Remap(TomlFile.FromText(mapping, "the mapping")));
    }

    private IResult Assign<T>(string name, HttpRequest request, string page)
        where T : Page
    {
        string patient = request.Field("patient") ?? "";
        try
        {
            new TrialRecord(folder.RecordPath(name), request.Field("author")).Assign(patient, request.Field("stratum"));
            return Results.Redirect(Page.Trial(name, $"{page}?assigned={Uri.EscapeDataString(patient)}"));
        }
        catch (InvalidInputException refusal)
        {
            return Page.Of<T>(pages.Model(name, TrialPages.Refused(refusal)), status: 400);
        }
    }

    private IResult Verify(string name)
    {
        var verified = pages.Record(name).Verify();
        var notices = Section.Join([
            Section.Lead(CommitteeReport.Verdict(verified)),
            .. verified.Corrected.Select(Section.Text),
        ]);
        return Page.Of<TrialPage>(pages.Model(name, notices));
    }

    private IResult Report(string name, string file) =>
        Page.Report(file, () => CommitteeReport.Of(pages.Record(name).Read())) ?? Results.NotFound();
}
