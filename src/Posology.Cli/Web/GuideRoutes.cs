using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>The guided start: a few clinical questions, from which a study is proposed.</summary>
internal sealed class GuideRoutes(StudyShelf studies, DoubleClicks forms)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/guide", () => Page.Of<GuidePage>(new FormModel(FormCollection.Empty, Section.Empty)));
        forms.Map(routes, "/guide", (_, request) => Propose(request));
    }

    private IResult Propose(HttpRequest request)
    {
        try
        {
            var proposed = new GuideAnswers(request).Outline().Propose();
            string study = studies.Create(request.Field("name") ?? "", TomlFile.FromSettings(proposed.Source).Text);
            return Results.Redirect(Page.Study(study, "?section=scenario.0"));
        }
        catch (InvalidInputException refusal)
        {
            var notices = Page.Refusal(refusal, "No study could be made of these answers.");
            return Page.Of<GuidePage>(new FormModel(request.Form, notices), status: 400);
        }
    }
}
