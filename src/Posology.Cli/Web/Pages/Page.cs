using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Reports.Html;
using Posology.Reports.Sections;
using Posology.Reports.Word;
using Posology.Simulation;
using Posology.Studies;
using Http = Microsoft.AspNetCore.Http.Results;

namespace Posology.Cli.Web.Pages;

internal sealed record EditModel(string Name, StudyForm Form, string Section, bool HasDraft);

/// <param name="Mapping">A proposed [patients] table, if one was asked for.</param>
internal sealed record StudyModel(string Name, Study Study, Block[] Blocks, string? Mapping = null)
{
    /// <summary>The records of trials that have this study's doses.</summary>
    public IReadOnlyList<string> Trials { get; init; } = [];

    /// <summary>The design and the trial that were last chosen.</summary>
    public (string? Design, string? Trial) Chosen { get; init; }
}

internal sealed record RunModel(string Name, Study Study, (string Name, string Description)[] Earlier);

internal sealed record ResultsModel(string Run, Job? Job, RunResults? Results);

internal sealed record TraceModel(string Name, SimulationPlan Plan, Cell Cell, int Trial, TraceSection Trace, int Look);

/// <param name="Typed">What was sent, which a refusal must not lose.</param>
internal sealed record FormModel(IFormCollection Typed, Block[] Notices);

internal sealed record TrialModel(string Name, TrialHistory History, Block[] Notices, string? Mapping = null)
{
    /// <summary>Where the trial would stand after an entry that has not been recorded.</summary>
    public TrialHistory? Preview { get; init; }

    /// <summary>The form that was previewed or refused, as it was filled in.</summary>
    public (string Name, IFormCollection Fields) Sent { get; init; } = ("", FormCollection.Empty);

    /// <summary>The upload that was sent with it.</summary>
    public HeldUpload? Upload { get; init; }

    /// <summary>The studies that could amend the trial.</summary>
    public IReadOnlyList<string> Studies { get; init; } = [];

    public string Typed(string form, string field, string usual = "") =>
        Sent.Name == form ? Sent.Fields[field].ToString() : usual;

    public string Author(string form) => Typed(form, "author", History.Latest.Author);
}

/// <summary>What every page has: a model, and the addresses of the others.</summary>
public abstract class Page : ComponentBase
{
    /// <summary>Typed loosely because a component is public and the models are not.</summary>
    [Parameter]
    public object Model { get; set; } = new();

    internal static IResult Of<T>(object model, int status = 200)
        where T : Page => Http.Text(HtmlWriter.Render<T>(nameof(Model), model), "text/html", Encoding.UTF8, status);

    /// <summary>The report as a download; null if the file is not one of its two forms.</summary>
    internal static IResult? Report(string file, Func<Report> report) =>
        file switch
        {
            "report.html" => Http.File(Encoding.UTF8.GetBytes(HtmlWriter.Write(report())), "text/html", file),
            "report.docx" => Http.File(
                WordWriter.Write(report()),
                "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
                file
            ),
            _ => null,
        };

    internal static Block[] Refusal(InvalidInputException refusal, string what)
    {
        const int MostProblems = 200;
        var problems = refusal.Problems.Take(MostProblems).Select(problem => problem.ToString());
        return [new Paragraph(what, Tone.Warning), new Bullets([.. problems])];
    }

    internal static string Study(string name, string rest = "") => $"/study/{Uri.EscapeDataString(name)}{rest}";

    internal static string Results(string run, string rest = "") => $"/results/{Uri.EscapeDataString(run)}{rest}";

    internal static string Trial(string name, string rest = "") => $"/trial/{Uri.EscapeDataString(name)}{rest}";
}
