using Microsoft.AspNetCore.Http;
using Posology.Cli.Web.Editing;
using Posology.Configuration;
using Posology.Studies.Building;
using Posology.Trials;

namespace Posology.Cli.Web;

/// <summary>Reads the guided start's form.</summary>
internal sealed class GuideAnswers(HttpRequest request)
{
    private static readonly string[] BiomarkerFields = ["endpoints.biomarker", "inactive", "active", "spread"];

    public StudyOutline Outline()
    {
        double least = Positive("least", "the shortest acceptable time");
        bool isMedian = request.Field("measure") != "rmst";
        return new()
        {
            Basics = Basics(least),
            LeastMedian = isMedian ? least : null,
            PatientsAMonth = Positive("accrual", "the accrual"),
            ToxicityDays = Positive("toxicity_window", "the toxicity window"),
            ResponseDays = Positive("response_window", "the time to assess response"),
            HopedResponse = Share("hoped_response", "the response rate hoped for"),
            HopedMedian = Positive("hoped_median", "the median hoped for"),
            Biomarker = BiomarkerFields.Any(field => request.Field(field) is not null) ? Biomarker() : null,
        };
    }

    private StudySpec Basics(double least) =>
        new()
        {
            Title = request.Field("title"),
            Doses = [.. TypedValues.Items(request.Field("doses") ?? "").Select(dose => Parsed(dose, "each dose"))],
            DoseUnit = request.Field("dose_unit"),
            TimeUnit = Unit(),
            Endpoints = new()
            {
                Toxicity = request.Field("endpoints.toxicity"),
                Response = request.Field("endpoints.response"),
                Survival = request.Field("endpoints.survival"),
                Biomarker = request.Field("endpoints.biomarker"),
                BiomarkerUnit = request.Field("endpoints.biomarker_unit"),
            },
            Limits = new()
            {
                MaxToxicity = Share("max_toxicity", "the highest acceptable toxicity rate"),
                MinResponse = Share("min_response", "the lowest acceptable response rate"),
                MinRmst = least,
                RmstHorizon = Positive("horizon", "the time over which doses are compared"),
            },
        };

    private BiomarkerOutline Biomarker() =>
        new()
        {
            Inactive = Parsed(request.Field("inactive"), "the biomarker's mean with no activity"),
            Active = Parsed(request.Field("active"), "the biomarker's mean at full activity"),
            Spread = Positive("spread", "the biomarker's standard deviation"),
        };

    private TimeUnit? Unit()
    {
        if (request.Field("time_unit") is not { } name)
            return null;
        return Enum.TryParse(name, ignoreCase: true, out TimeUnit unit)
            ? unit
            : throw new InvalidInputException("choose the unit of time.");
    }

    private double Share(string field, string what) =>
        TypedValues.Number(request.Field(field)?.TrimEnd('%') ?? "") is double percent and >= 1 and < 100
            ? Math.Round(percent / 100, 8)
            : throw new InvalidInputException($"give {what} as a percentage from 1 to 99, such as 25.");

    private double Positive(string field, string what) =>
        TypedValues.Number(request.Field(field) ?? "") is double number && number > 0
            ? number
            : throw new InvalidInputException($"give {what} as a positive number, written like 2.5.");

    private static double Parsed(string? text, string what) =>
        TypedValues.Number(text ?? "") as double?
        ?? throw new InvalidInputException($"give {what} as a number, written like 2.5.");
}
