using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Posology.Configuration;
using Posology.Reports;
using Http = Microsoft.AspNetCore.Http.Results;

namespace Posology.Cli.Web.Pages;

/// <summary>What every page has: a model, and the addresses of the others.</summary>
public abstract class Page : ComponentBase
{
    /// <summary>Typed loosely because a component is public and the models are not.</summary>
    [Parameter]
    public object Model { get; set; } = new();

    internal static IResult Of<T>(object model, int status = 200)
        where T : Page => Http.Text(Rendering.Of<T>(model), "text/html", Encoding.UTF8, status);

    /// <summary>The report as a download; null if the file is not one of its two forms.</summary>
    /// <param name="prefix">Comes before the file's name in the download.</param>
    internal static IResult? Report(string file, Func<Report> report, string prefix = "") =>
        file switch
        {
            "report.html" => Http.File(Encoding.UTF8.GetBytes(report().ToHtml()), "text/html", prefix + file),
            "report.docx" => Http.File(
                report().ToWord(),
                "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
                prefix + file
            ),
            _ => null,
        };

    /// <summary>A section has escaped its own text.</summary>
    internal static MarkupString Html(Section? section) => new(section?.ToHtml() ?? "");

    internal static Section Refusal(InvalidInputException refusal, string what)
    {
        const int MostProblems = 200;
        var problems = refusal.Problems.Take(MostProblems).Select(problem => problem.ToString());
        return Section.Join(Section.Warning(what), Section.Bullets(problems));
    }

    internal static string Study(string name, string rest = "") => $"/study/{Uri.EscapeDataString(name)}{rest}";

    internal static string Results(string run, string rest = "") => $"/results/{Uri.EscapeDataString(run)}{rest}";

    internal static string Trial(string name, string rest = "") => $"/trial/{Uri.EscapeDataString(name)}{rest}";
}
