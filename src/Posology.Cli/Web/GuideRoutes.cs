using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>The guided start: a few clinical questions, from which a study is proposed.</summary>
internal sealed class GuideRoutes(WorkingFolder folder)
{
    private static readonly string[] Texts =
    [
        "title",
        "dose_unit",
        "time_unit",
        "endpoints.toxicity",
        "endpoints.response",
        "endpoints.survival",
        "endpoints.biomarker",
        "endpoints.biomarker_unit",
    ];

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/guide", () => Page.Of<GuidePage>(new FormModel(FormCollection.Empty, [])));
        routes.MapPost("/guide", Propose);
    }

    private static StudyOutline Outline(HttpRequest request)
    {
        var basics = Settings.Empty.With("format", StudyContent.Format);
        basics = basics.With("doses", TypedValues.Parse(request.Field("doses") ?? "", SettingKind.Numbers));
        foreach (string path in Texts.Where(path => request.Field(path) is not null))
            basics = basics.With(path, request.Field(path)!);

        // Accrual is asked by the month and the windows in days, whatever the study's unit.
        var unit = Study.Create(basics).Protocol;
        double least = Number("least", "the shortest acceptable time");
        bool isMedian = request.Field("measure") != "rmst";
        basics = basics
            .With("limits.max_toxicity", Share("max_toxicity", "the highest acceptable toxicity rate"))
            .With("limits.min_response", Share("min_response", "the lowest acceptable response rate"))
            .With("limits.min_rmst", least)
            .With("limits.rmst_horizon", Number("horizon", "the time over which doses are compared"))
            .With("calendar.accrual_rate", StudyOutline.Rounded(Number("accrual", "the accrual") * unit.MonthsPerUnit))
            .With("calendar.toxicity_window", InUnit("toxicity_window", "the toxicity window"))
            .With("calendar.response_window", InUnit("response_window", "the time to assess response"));
        return new(
            basics,
            isMedian ? least : null,
            Share("hoped_response", "the response rate hoped for"),
            Number("hoped_median", "the median hoped for"),
            Biomarker()
        );

        BiomarkerOutline? Biomarker()
        {
            string[] fields = ["endpoints.biomarker", "inactive", "active", "spread"];
            if (fields.All(field => request.Field(field) is null))
                return null;
            return new(
                Number("inactive", "the biomarker's mean with no activity", mayBeNegative: true),
                Number("active", "the biomarker's mean at full activity", mayBeNegative: true),
                Number("spread", "the biomarker's standard deviation")
            );
        }

        double InUnit(string field, string what) =>
            Math.Round(unit.FromDays(Number(field, what)), 4, MidpointRounding.ToZero);

        double Share(string field, string what) =>
            Number(field, what) is >= 1 and < 100 and var percent
                ? Math.Round(percent / 100, 8)
                : throw new InvalidInputException($"give {what} as a percentage from 1 to 99, such as 25.");

        double Number(string field, string what, bool mayBeNegative = false) =>
            TypedValues.Number(request.Field(field) ?? "") is double number && (mayBeNegative || number > 0)
                ? number
                : throw new InvalidInputException(
                    $"give {what} as a {(mayBeNegative ? "" : "positive ")}number, written like 2.5."
                );
    }

    private IResult Propose(HttpRequest request)
    {
        try
        {
            string study = folder.Create(request.Field("name") ?? "", TomlWriter.Write(Outline(request).Propose()));
            return Results.Redirect(Page.Study(study, "?section=scenario.0"));
        }
        catch (InvalidInputException refusal)
        {
            var notices = Page.Refusal(refusal, "No study could be made of these answers.");
            return Page.Of<GuidePage>(new FormModel(request.Form, notices), status: 400);
        }
    }
}
