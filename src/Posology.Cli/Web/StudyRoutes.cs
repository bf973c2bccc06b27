using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Studies;

namespace Posology.Cli.Web;

/// <summary>Choosing, making, renaming, deleting and downloading studies.</summary>
internal sealed class StudyRoutes(WorkingFolder folder, StudyShelf studies, Jobs jobs, DoubleClicks forms)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", () => Page.Of<HomePage>(new HomeModel([.. studies.Names], [.. folder.Records])));
        forms.Map(routes, "/new", (_, request) => FromTemplate(request));
        forms.Map(routes, "/import", (_, request) => Import(request)).WithMetadata(UploadLimit.Study);
        routes.MapGet("/study/{name}/download", Download);
        forms.Map(routes, "/study/{name}/rename", Rename);
        forms.Map(routes, "/study/{name}/delete", (name, _) => Delete(name));
    }

    private static IResult Open(string study) => Results.Redirect(Page.Study(study));

    private IResult FromTemplate(HttpRequest request)
    {
        string template = request.Field("template") ?? "";
        return Open(studies.Create(request.Field("name") ?? template, Templates.Text(template)));
    }

    private IResult Import(HttpRequest request)
    {
        var (content, name) = request.File();
        var file = TomlFile.FromBytes(content, name);

        // A study with faults can be mended in the editor, but a file that is not TOML, or has no doses, is the wrong file.
        if (file.ToSettings().Get("doses") is null)
            throw new InvalidInputException(
                "this is not a study, since it lists no doses; check that it is the right file.",
                name
            );
        return Open(studies.Create(Path.GetFileNameWithoutExtension(name), file.Text));
    }

    private IResult Download(string name) =>
        Results.File(
            System.Text.Encoding.UTF8.GetBytes(studies.Open(name).Draft.Text),
            "application/toml",
            $"{name}.toml"
        );

    private IResult Rename(string name, HttpRequest request)
    {
        string renamed = request.Field("name") ?? "";
        lock (studies.Editing)
        {
            if (renamed != name)
                studies.Rename(Idle(name), renamed);
        }

        return Open(renamed);
    }

    private IResult Delete(string name)
    {
        lock (studies.Editing)
            studies.Delete(Idle(name));
        return Results.Redirect("/");
    }

    private OpenStudy Idle(string name) =>
        jobs.Running is { } job && WorkingFolder.StudyOf(job.Name) == name
            ? throw new InvalidInputException(
                "a run of this study is still going; wait for it, or cancel it from the Run page."
            )
            : studies.Open(name);
}
