using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Files.Studies;
using Posology.Reports.Html;
using Posology.Reports.Sections;

namespace Posology.Cli.Web;

/// <summary>Choosing, editing and downloading studies.</summary>
internal sealed class StudyRoutes(WorkingFolder folder)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", () => Page.Of<HomePage>(folder));
        routes.MapPost("/new", (HttpRequest request) =>
            Open(
                folder.Create(
                    request.Field("name") ?? request.Field("template") ?? "",
                    Templates.Text(request.Field("template") ?? "")
                )
            )
        );
        routes.MapPost("/import", (HttpRequest request) =>
        {
            var (content, name) = request.File();
            string text = StudyFile.Decode(content, name);
            StudyFile.ParseSettings(text, name);
            return Open(folder.Create(Path.GetFileNameWithoutExtension(name), text));
        });
        routes.MapGet("/study/{name}", (string name, string? section) =>
        {
            var form = new StudyForm(folder.Text(name));
            return Page.Of<EditPage>(
                new EditModel(
                    name,
                    form,
                    form.Sections.Any(entry => entry.Key == section) ? section! : form.Sections[0].Key,
                    folder.HasDraft(name)
                )
            );
        });
        routes.MapGet("/study/{name}/download", (string name) =>
            Results.File(System.Text.Encoding.UTF8.GetBytes(folder.Text(name)), "application/toml", $"{name}.toml")
        );
        routes.MapGet("/study/{name}/quick", Quick);
        routes.MapPost("/study/{name}/set", Set);
        routes.MapPost("/study/{name}/act", Act);
    }

    private static IResult Open(string study, string? section = null) =>
        Results.Redirect(Page.Study(study, section is null ? "" : $"?section={Uri.EscapeDataString(section)}"));

    private IResult Quick(string name, string? section, CancellationToken cancellation)
    {
        if (new StudyForm(folder.Text(name)).Problems.Count > 0)
            return Results.NoContent();
        int design = section?.Split('.') is ["design", var index] && int.TryParse(index, out int number) ? number : 0;
        return Results.Text(HtmlWriter.Write(QuickLook.Of(folder.Load(name), design, cancellation)), "text/html");
    }

    private IResult Set(string name, HttpRequest request)
    {
        string typed = request.Form["value"].ToString();
        string section = StudyForm.SectionOf(request.Field("path"));
        StudyForm form;
        lock (folder.Editing)
        {
            string before = folder.Text(name);
            string text = request.Field("path") is { } path
                ? new StudyForm(before).With(path, typed)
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
                Elsewhere = HtmlWriter.Render<OtherProblems>(
                    nameof(Page.Model),
                    new EditModel(name, form, section, HasDraft: true)
                ),
                Curves = form.Summary(section) is { } summary ? HtmlWriter.Write(summary) : null,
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
                case "remove":
                    folder.WriteDraft(
                        name,
                        form.Removing(form.Sections.Any(entry => entry.Key == section) ? section! : "")
                    );
                    return Open(name);
                case "design" or "scenario":
                    (string text, section) = form.Adding(action);
                    folder.WriteDraft(name, text);
                    break;
            }
        }

        return Open(name, section);
    }
}
