using Posology.Configuration;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Studies.Building;

/// <summary>The shapes of truth that a protocol should be tried in, scaled to its own limits and hopes.</summary>
internal sealed class ProposedScenarios(StudyOutline outline, Protocol protocol, double leastMedian)
{
    private int Top => protocol.DoseCount - 1;
    private int Middle => Top / 2;

    /// <summary>A share of the benefit hoped for that leaves response and survival well short of their limits.</summary>
    private double Trace =>
        new[]
        {
            0.05,
            0.3 * protocol.Limits.MinResponse / (outline.HopedResponse - 0.3 * protocol.Limits.MinResponse),
            0.15 * leastMedian / (outline.HopedMedian - 0.7 * leastMedian),
        }.Min();

    /// <summary>Refuses a study in which the limits make some scenario other than its name says.</summary>
    public void CheckAgainstNames(Study study)
    {
        foreach (var scenario in study.Content.Scenarios.Where(scenario => !IsAsNamed(scenario)))
        {
            string found = scenario.Optimal.IsEmpty
                ? "no dose would be optimal"
                : $"{Phrases.Levels(scenario.Optimal)} would be optimal";
            throw new InvalidInputException(
                $"with these limits and hopes, {found} in the scenario '{scenario.Name}', which is not what it is for; "
                    + "put what is hoped for further above the limits, or compare doses over a longer time."
            );
        }
    }

    public ScenarioSpec[] All() =>
        [
            Scenario(
                "rising",
                "Benefit rises with dose and every dose is tolerable, so the top dose is best.",
                benefit: dose => Climb(dose, Top),
                toxicity: dose => Mild(dose, Top)
            ),
            Scenario(
                "plateau",
                "Benefit levels off below the top dose, as with many targeted drugs, and the top dose is too toxic.",
                benefit: dose => Climb(dose, Middle),
                toxicity: dose => dose < Top ? Mild(dose, Top - 1) : 1.5
            ),
            Scenario(
                "peak",
                "Responses level off, and beyond that point patients stay on treatment for less long, "
                    + "so the top dose is not the best.",
                benefit: dose => Climb(dose, Middle),
                toxicity: dose => Mild(dose, Top),
                lasting: dose => dose <= Middle ? Climb(dose, Middle) : 0.55
            ),
            Scenario(
                "toxic top",
                "Toxicity passes its limit early in the range, though the drug is still active there.",
                benefit: dose => Climb(dose, Top / 3),
                toxicity: dose => dose <= Top / 3 ? Mild(dose, Top / 3) : 1.5 + Climb(dose, Top)
            ),
            Scenario(
                "futile",
                "The drug does not work. Selecting any dose is an error.",
                benefit: dose => Trace * Climb(dose, Top),
                toxicity: dose => Mild(dose, Top)
            ),
            Scenario(
                "all too toxic",
                "Even the lowest dose is over the toxicity limit. Selecting any dose is an error.",
                benefit: dose => Climb(dose, Middle),
                toxicity: dose => 1.5 + Climb(dose, Top)
            ),
        ];

    private bool IsAsNamed(Scenario scenario) =>
        scenario.Name switch
        {
            "rising" => scenario.Optimal.Contains(Top) && scenario.Overdoses.IsEmpty,
            "plateau" or "toxic top" => !scenario.Optimal.IsEmpty && scenario.Overdoses.Contains(Top),
            "peak" => !scenario.Optimal.IsEmpty && !scenario.Optimal.Contains(Top),
            "futile" => scenario.Optimal.IsEmpty && scenario.Overdoses.IsEmpty,
            "all too toxic" => scenario.Overdoses == protocol.AllDoses,
            _ => true,
        };

    /// <summary>Rises evenly to 1 at this dose, and stays there.</summary>
    private static double Climb(int dose, int reachedAt) => Math.Min(1, (dose + 0.5) / (reachedAt + 0.5));

    /// <summary>Toxicity as a multiple of its limit, clearly within it up to this dose.</summary>
    private static double Mild(int dose, int highest) => 0.08 + 0.62 * Math.Pow(Climb(dose, highest), 2);

    /// <param name="benefit">From 0, well short of the limits, to 1, as hoped.</param>
    /// <param name="toxicity">As a multiple of the limit.</param>
    /// <param name="lasting">The benefit in survival, if it differs from that in response.</param>
    private ScenarioSpec Scenario(
        string name,
        string rationale,
        Func<int, double> benefit,
        Func<int, double> toxicity,
        Func<int, double>? lasting = null
    )
    {
        var limits = protocol.Limits;
        double mostToxic = (1 + limits.MaxToxicity) / 2 + 0.2 * (1 - limits.MaxToxicity);
        return new(name)
        {
            Rationale = rationale,
            BiomarkerMean = outline.Biomarker is { } marker
                ? Between(marker.Inactive, marker.Active, benefit, FiguresFor(marker))
                : null,
            Toxicity = ByDose(dose => Math.Min(mostToxic, limits.MaxToxicity * toxicity(dose))),
            Response = Between(0.3 * limits.MinResponse, outline.HopedResponse, benefit),
            Median = Between(0.7 * leastMedian, outline.HopedMedian, lasting ?? benefit),
        };
    }

    // From 1000 to 1004, three figures would make every mean the same.
    private static int FiguresFor(BiomarkerOutline marker)
    {
        double size = Math.Max(Math.Abs(marker.Inactive), Math.Abs(marker.Active));
        double range = Math.Abs(marker.Active - marker.Inactive);
        return range == 0
            ? 15
            : Math.Clamp(3 + (int)(Math.Floor(Math.Log10(size)) - Math.Floor(Math.Log10(range))), 3, 15);
    }

    private double[] Between(double none, double full, Func<int, double> share, int figures = 3) =>
        ByDose(dose => none + (full - none) * share(dose), figures);

    private double[] ByDose(Func<int, double> value, int figures = 3) =>
        [.. Enumerable.Range(0, protocol.DoseCount).Select(dose => StudyOutline.Rounded(value(dose), figures))];
}
