using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Conduct;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Cli.Web;

/// <summary>Analysing a patient file.</summary>
internal sealed class AnalysisRoutes(WorkingFolder folder)
{
    public const string NoTrial = "no trial";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/analyse", (string name) => Show(new(name, folder.Load(name), [])));
        routes.MapPost("/study/{name}/analyse", Analyse);
        routes.MapPost("/study/{name}/mapping", UseMapping);
    }

    /// <summary>An amendment may have added doses to a trial, and cannot have taken any away.</summary>
    private IEnumerable<(string Record, TrialPosition Position)> TrialsOf(Study study)
    {
        foreach (string record in folder.Records)
        {
            if (Readable(record) is { } position && !study.Doses.Except(position.Protocol.Doses).Any())
                yield return (record, position);
        }
    }

    private TrialPosition? Readable(string record)
    {
        try
        {
            return new TrialRecord(folder.RecordPath(record)).Read().Position;
        }
        catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
        {
            return null;
        }
    }

    /// <summary>The trial that was chosen, or else the first; null if there is none, or none is wanted.</summary>
    private (string Record, DoseSet Closed)? ClosedIn(string? chosen, Study study)
    {
        var (record, position) = TrialsOf(study).FirstOrDefault(trial => chosen is null || trial.Record == chosen);
        if (position is null)
            return chosen is null or NoTrial
                ? null
                : throw new InvalidInputException($"{chosen} cannot be read, or has other doses.");
        var amounts = position.State.Closed.ToArray().Select(dose => position.Protocol.Doses[dose]).ToHashSet();
        return (record, study.Protocol.AllDoses.Where(dose => amounts.Contains(study.Doses[dose])));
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

    private Block[] Blocks(Study study, HttpRequest request)
    {
        var export = request.Export();
        string file = export.Name;
        var design = study.BuiltIn(request.Field("design"));
        var table = new ExportReader(export, study, design).Read(asOf: null);
        if (table.Patients.Count == 0)
            throw new InvalidInputException("there are no patients under the header.", file);

        var trial = ClosedIn(request.Field("trial"), study);
        var analysis = new Analysis(
            design,
            study.Protocol.Accept(table.Patients),
            Precision.Full,
            trial?.Closed ?? DoseSet.None
        );
        var words = Vocabulary.Of(study);
        var warnings = table.Warnings.Select(warning => warning.ToString()).Concat(analysis.Warnings.Select(words.Say));
        if (trial is { Closed.IsEmpty: false } known)
            warnings = warnings.Prepend(
                $"The trial {known.Record} has closed {Phrases.Levels(known.Closed)}, which cannot be the best dose."
            );
        return
        [
            new Heading(1, $"Analysis of {file}"),
            .. warnings.Select(warning => new Paragraph(warning, Tone.Warning)),
            .. words.Say(AnalysisSection.Tables(design, analysis, table.Patients)),
            .. ReceiptSection.Blocks(table.Receipt, study.Protocol),
            .. words.Say(AnalysisSection.Figures(design, analysis, table.Patients)),
        ];
    }

    // Like any other edit, it is a draft until the study is saved.
    private IResult UseMapping(string name, HttpRequest request)
    {
        string mapping = request.Field("mapping") ?? "";
        lock (folder.Editing)
        {
            var study = folder.Load(name);
            try
            {
                folder.WriteDraft(name, TomlWriter.Write(MappingFile.Apply(study, mapping, "the mapping").Source));
                var notice = new Paragraph(
                    "The mapping is now in the study's draft. Choose the export again to analyse it.",
                    Tone.Lead
                );
                return Show(new(name, study, [notice]));
            }
            catch (InvalidInputException refusal)
            {
                var blocks = Page.Refusal(refusal, "The mapping could not be used.");
                return Show(new(name, study, blocks, mapping), status: 400);
            }
        }
    }

    private IResult Analyse(string name, HttpRequest request)
    {
        var study = folder.Load(name);
        try
        {
            if (request.Field("do") != "map")
                return Show(new(name, study, Blocks(study, request)), request);

            var export = request.Export();
            string mapping = MappingProposal.For(export, study);
            return Show(new(name, study, [.. MappingSection.Trial(export, study, mapping)], mapping), request);
        }
        catch (InvalidInputException refusal)
        {
            var blocks = Page.Refusal(refusal, "The file could not be used.");
            return Show(new(name, study, blocks), request, status: 400);
        }
    }
}
