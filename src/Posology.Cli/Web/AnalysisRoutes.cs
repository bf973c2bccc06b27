using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Analysing a patient file.</summary>
internal sealed class AnalysisRoutes(WorkingFolder folder)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/analyse", (string name) =>
            Page.Of<AnalysePage>(new StudyModel(name, folder.Load(name), []))
        );
        routes.MapPost("/study/{name}/analyse", Analyse);
        routes.MapPost("/study/{name}/mapping", UseMapping);
    }

    private static Block[] Blocks(Study study, HttpRequest request)
    {
        var export = request.Export();
        string file = export.Name;
        var design = study.BuiltIn(request.Field("design"));
        var table = new ExportReader(export, study).Read(asOf: null);
        if (table.Patients.Count == 0)
            throw new InvalidInputException("there are no patients under the header.", file);

        var analysis = new Analysis(design, study.Protocol.Accept(table.Patients), Precision.Full);
        string[] warnings = [.. table.Warnings.Select(warning => warning.ToString()), .. analysis.Warnings];
        return
        [
            new Heading(1, $"Analysis of {file}"),
            .. warnings.Select(warning => new Paragraph(warning, Tone.Warning)),
            .. AnalysisSection.Tables(design, analysis, table.Patients),
            .. ReceiptSection.Blocks(table.Receipt, study.Protocol),
            .. AnalysisSection.Figures(design, analysis, table.Patients),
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
                return Page.Of<AnalysePage>(new StudyModel(name, study, [notice]));
            }
            catch (InvalidInputException refusal)
            {
                var blocks = Page.Refusal(refusal, "The mapping could not be used.");
                return Page.Of<AnalysePage>(new StudyModel(name, study, blocks, mapping), status: 400);
            }
        }
    }

    private IResult Analyse(string name, HttpRequest request)
    {
        var study = folder.Load(name);
        try
        {
            if (request.Field("do") != "map")
                return Page.Of<AnalysePage>(new StudyModel(name, study, Blocks(study, request)));

            var export = request.Export();
            string mapping = MappingProposal.For(export, study);
            return Page.Of<AnalysePage>(
                new StudyModel(name, study, [.. MappingSection.Trial(export, study, mapping)], mapping)
            );
        }
        catch (InvalidInputException refusal)
        {
            var blocks = Page.Refusal(refusal, "The file could not be used.");
            return Page.Of<AnalysePage>(new StudyModel(name, study, blocks), status: 400);
        }
    }
}
