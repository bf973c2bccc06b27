using Posology.Trials;

namespace Posology.Studies.Building;

/// <summary>The shapes of truth that a protocol should be tried in, scaled to its own limits and hopes.</summary>
internal sealed class ProposedScenarios(StudyOutline outline, Protocol protocol, double leastMedian)
{
    private int Top => protocol.DoseCount - 1;
    private int Middle => Top / 2;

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
                benefit: dose => 0.05 * Climb(dose, Top),
                toxicity: dose => Mild(dose, Top)
            ),
            Scenario(
                "all too toxic",
                "Even the lowest dose is over the toxicity limit. Selecting any dose is an error.",
                benefit: dose => Climb(dose, Middle),
                toxicity: dose => 1.5 + Climb(dose, Top)
            ),
        ];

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
            BiomarkerMean = outline.Biomarker is { } marker ? Between(marker.Inactive, marker.Active, benefit) : null,
            Toxicity = ByDose(dose => Math.Min(mostToxic, limits.MaxToxicity * toxicity(dose))),
            Response = Between(0.3 * limits.MinResponse, outline.HopedResponse, benefit),
            Median = Between(0.7 * leastMedian, outline.HopedMedian, lasting ?? benefit),
        };
    }

    private double[] Between(double none, double full, Func<int, double> share) =>
        ByDose(dose => none + (full - none) * share(dose));

    private double[] ByDose(Func<int, double> value) =>
        [.. Enumerable.Range(0, protocol.DoseCount).Select(dose => StudyOutline.Rounded(value(dose)))];
}
