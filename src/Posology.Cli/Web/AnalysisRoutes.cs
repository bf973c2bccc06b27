using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Analysing a patient file.</summary>
internal sealed class AnalysisRoutes(WorkingFolder folder, StudyShelf studies)
{
    public const string NoTrial = "no trial";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/analyse", (string name) => Show(new(name, studies.Load(name), Section.Empty)));
        routes.MapPost("/study/{name}/analyse", Analyse).WithMetadata(UploadLimit.Export);
        routes.MapPost("/study/{name}/mapping", UseMapping);
    }

    /// <summary>An amendment may have added doses to a trial, and cannot have taken any away.</summary>
    private IEnumerable<(string Record, TrialHistory History)> TrialsOf(Study study)
    {
        foreach (string record in folder.Records)
        {
            if (Readable(record) is { } history && !study.Doses.Except(history.Study.Doses).Any())
                yield return (record, history);
        }
    }

    private TrialHistory? Readable(string record)
    {
        try
        {
            return new TrialRecord(folder.RecordPath(record)).Read();
        }
        catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
        {
            return null;
        }
    }

    /// <summary>The study's doses that are closed in the trial that was chosen, or else in the first.</summary>
    private (string? Record, int[] Closed) ClosedIn(string? chosen, Study study)
    {
        var (record, history) = TrialsOf(study).FirstOrDefault(trial => chosen is null || trial.Record == chosen);
        if (history is null && chosen is null or NoTrial)
            return (null, []);
        if (history is null)
            throw new InvalidInputException($"{chosen} cannot be read, or has other doses.");

        var amounts = history.Status.ClosedDoseIndexes.Select(dose => history.Study.Doses[dose]).ToHashSet();
        return (record, [.. Enumerable.Range(0, study.Doses.Count).Where(dose => amounts.Contains(study.Doses[dose]))]);
    }

    private IResult Show(StudyModel model, HttpRequest? request = null, int status = 200) =>
        Page.Of<AnalysePage>(
            model with
            {
                Trials = [.. TrialsOf(model.Study).Select(trial => trial.Record)],
                Chosen = (request?.Field("design"), request?.Field("trial")),
            },
            status
        );

    private Section Analysis(Study study, HttpRequest request)
    {
        var export = request.Export();
        string? design = request.Field("design");
        var patients = PatientFile.Read(export, study, design);
        var (record, closed) = ClosedIn(request.Field("trial"), study);
        var analysis = new PatientAnalysis(study, patients, design, closedDoseIndexes: closed);

        List<string> warnings =
        [
            .. patients.Warnings.Select(warning => $"{warning}"),
            .. AnalysisReport.Warnings(analysis),
        ];
        if (closed.Length > 0)
        {
            string doses = string.Join(", ", closed.Select(study.DescribeDose));
            warnings.Insert(0, $"The trial {record} has closed {doses}, which cannot be the best dose.");
        }

        return Section.Join(
            Section.Heading($"Analysis of {export.Name}"),
            Section.Join(warnings.Select(Section.Warning)),
            AnalysisReport.Tables(analysis),
            AnalysisReport.Receipt(analysis),
            AnalysisReport.Figures(analysis)
        );
    }

    // Like any other edit, it is a draft until the study is saved.
    private IResult UseMapping(string name, HttpRequest request)
    {
        string mapping = request.Field("mapping") ?? "";
        lock (studies.Editing)
        {
            var study = studies.Load(name);
            try
            {
                var mapped = PatientFile.WithMapping(study, TomlFile.FromText(mapping, "the mapping"));
                var open = studies.Open(name);
                var file = TomlFile.FromText(open.Draft.Text, $"{name}.toml");
                var settings = mapped.Source.Get("patients") is { } table
                    ? file.ToSettings().With("patients", table)
                    : file.ToSettings().Without("patients");
                studies.Keep(open, open.Draft.With(file.With(settings).Text, "the new mapping"));
                var notice = Section.Lead(
                    "The mapping is now in the study's draft. Choose the export again to analyse it."
                );
                return Show(new(name, study, notice));
            }
            catch (InvalidInputException refusal)
            {
                var why = Page.Refusal(refusal, "The mapping could not be used.");
                return Show(new(name, study, why, mapping), status: 400);
            }
        }
    }

    private IResult Analyse(string name, HttpRequest request)
    {
        var study = studies.Load(name);
        try
        {
            if (request.Field("do") != "map")
                return Show(new(name, study, Analysis(study, request)), request);

            var export = request.Export();
            string mapping = PatientFile.ProposeMapping(export, study);
            return Show(new(name, study, AnalysisReport.TryMapping(export, study, mapping), mapping), request);
        }
        catch (InvalidInputException refusal)
        {
            var why = Page.Refusal(refusal, "The file could not be used.");
            return Show(new(name, study, why), request, status: 400);
        }
    }
}
