using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>Choosing, editing and downloading studies.</summary>
internal sealed class StudyRoutes(WorkingFolder folder)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", () => Page.Of<HomePage>(folder));
        routes.MapPost("/new", FromTemplate);
        routes.MapPost("/import", Import);
        routes.MapGet("/study/{name}", Edit);
        routes.MapGet("/study/{name}/download", Download);
        routes.MapGet("/study/{name}/quick", Quick);
        routes.MapPost("/study/{name}/set", Set);
        routes.MapPost("/study/{name}/act", Act);
    }

    private static IResult Open(string study, string? section = null) =>
        Results.Redirect(Page.Study(study, section is null ? "" : $"?section={Uri.EscapeDataString(section)}"));

    private IResult FromTemplate(HttpRequest request)
    {
        string template = request.Field("template") ?? "";
        return Open(folder.Create(request.Field("name") ?? template, Templates.Text(template)));
    }

    private IResult Import(HttpRequest request)
    {
        var (content, name) = request.File();
        var file = TomlFile.FromBytes(content, name);

        // A study with faults can be mended in the editor, but a file that is not TOML is the wrong file.
        _ = file.ToSettings();
        return Open(folder.Create(Path.GetFileNameWithoutExtension(name), file.Text));
    }

    private IResult Edit(string name, string? section)
    {
        var form = new StudyForm(folder.Text(name));
        string shown = form.Has(section) ? section! : form.Sections[0].Key;
        return Page.Of<EditPage>(new EditModel(name, form, shown, folder.HasDraft(name)));
    }

    private IResult Download(string name) =>
        Results.File(System.Text.Encoding.UTF8.GetBytes(folder.Text(name)), "application/toml", $"{name}.toml");

    private IResult Quick(string name, string? section, CancellationToken cancellation)
    {
        if (new StudyForm(folder.Text(name)).Problems.Count > 0)
            return Results.NoContent();
        int design = FormLayout.IndexIn("design", section) ?? 0;
        return Results.Text(StudyReport.QuickSimulation(folder.Load(name), design, cancellation).ToHtml(), "text/html");
    }

    private IResult Set(string name, HttpRequest request)
    {
        string typed = request.Form["value"].ToString();
        string section = FormLayout.SectionOf(request.Field("path"));
        StudyForm form;
        lock (folder.Editing)
        {
            string before = folder.Text(name);
            string text = request.Field("path") is { } path
                ? new StudyForm(before).Edit().With(path, typed)
                : typed.ReplaceLineEndings("\n");
            folder.WriteDraft(name, text);
            form = new(text);
        }

        return Results.Json(
            new
            {
                Section = section,
                Fields = form.Fields(section)
                    .ToDictionary(field => field.Setting.Path, field => new { field.Problem, field.Default }),
                Elsewhere = Rendering.Of<OtherProblems>(new EditModel(name, form, section, HasDraft: true)),
                Curves = form.Summary(section)?.ToHtml(),
                Grid = form.Grid(section)?.Columns,
            }
        );
    }

    private IResult Act(string name, HttpRequest request)
    {
        string? section = request.Field("section");
        string? action = request.Field("do");
        lock (folder.Editing)
        {
            var form = new StudyForm(folder.Text(name));
            switch (action)
            {
                case "save":
                    folder.Save(name);
                    break;
                case "discard":
                    folder.DiscardDraft(name);
                    break;
                case "remove" when form.Has(section) && section!.Contains('.', StringComparison.Ordinal):
                    folder.WriteDraft(name, form.Edit().Removing(section));
                    return Open(name);
                case "design" or "scenario":
                    (string text, section) = form.Edit().Adding(action);
                    folder.WriteDraft(name, text);
                    break;
            }
        }

        return Open(name, section);
    }
}
