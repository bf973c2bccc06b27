using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Commands;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Analysing a patient file, and saying how it is read.</summary>
internal sealed class AnalysisRoutes(
    WorkingFolder folder,
    StudyShelf studies,
    HeldUploads uploads,
    Interviews interviews
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/analyse", (string name) => Show(new(name, studies.Load(name), Section.Empty)));
        routes
            .MapPost("/study/{name}/analyse", (string name, HttpRequest request) =>
                Analyse(name, request, Section.Empty)
            )
            .WithMetadata(UploadLimit.Export);
        routes.MapPost("/study/{name}/mapping", UseMapping);
    }

    private IResult Show(StudyModel model, HttpRequest? request = null, int status = 200) =>
        Page.Of<AnalysePage>(
            model with
            {
                Trials = new TrialClosures(folder, model.Study).Records,
                Chosen = (request?.Field("design"), request?.Field("trial")),
            },
            status
        );

    private Section Analysis(Study study, Export export, HttpRequest request)
    {
        string? design = request.Field("design");
        var patients = PatientFile.Read(export, study, design);
        var (closed, closures) = new TrialClosures(folder, study).In(request.Field("trial"));
        var analysis = new PatientAnalysis(study, patients, design, closedDoseIndexes: closed);
        string[] warnings =
        [
            .. closures,
            .. patients.Warnings.Select(warning => $"{warning}"),
            .. AnalysisReport.Warnings(analysis),
        ];
        return Section.Join(
            Section.Heading($"Analysis of {export.Name}"),
            Section.Join(warnings.Select(Section.Warning)),
            AnalysisReport.Tables(analysis),
            AnalysisReport.Receipt(analysis),
            AnalysisReport.Figures(analysis)
        );
    }

    /// <param name="opening">What has just been done.</param>
    private IResult Analyse(string name, HttpRequest request, Section opening)
    {
        var study = studies.Load(name);
        HeldUpload? upload = null;
        try
        {
            upload = uploads.Receive(request);
            var export = uploads.Require(upload, request);
            var doubts = Common
                .QuestionsLeftIn(TomlFile.FromText(studies.Text(name), $"{name}.toml"))
                .Select(Section.Warning);
            if (request.Field("do") != "map")
                return Show(
                    new(name, study, Section.Join([opening, .. doubts, Analysis(study, export, request)]))
                    {
                        Upload = upload,
                    },
                    request
                );

            var (mapping, notice) = interviews.Begin(upload!, export, study);
            return Show(new(name, study, notice, mapping) { Upload = upload }, request);
        }
        catch (InvalidInputException refusal)
        {
            var why = Section.Join(opening, Page.Refusal(refusal, "The file could not be used."));
            return Show(new(name, study, why) { Upload = upload }, request, status: 400);
        }
    }

    private IResult UseMapping(string name, HttpRequest request)
    {
        var upload = uploads.Receive(request);
        try
        {
            Save(name, request);
        }
        catch (InvalidInputException refusal)
        {
            var why = Page.Refusal(refusal, "The mapping could not be used.");
            return Show(
                new(name, studies.Load(name), why, Interviews.Sent(request)) { Upload = upload },
                request,
                status: 400
            );
        }

        var saved = Section.Text($"The mapping is saved in {name}.toml, where the command line finds it too.");
        return upload is null ? Show(new(name, studies.Load(name), saved), request) : Analyse(name, request, saved);
    }

    private void Save(string name, HttpRequest request)
    {
        lock (studies.Editing)
        {
            var study = studies.Load(name);
            var mapped = PatientFile.WithMapping(study, Interviews.Settled(request, study));
            var open = studies.Open(name);
            var file = TomlFile.FromText(open.Draft.Text, $"{name}.toml");
            var settings = file.ToSettings().With("patients", mapped.Source.Get("patients")!);
            studies.Keep(open, open.Draft.With(file.With(settings).Text, "the new mapping"));
            studies.Save(name);
        }
    }
}
