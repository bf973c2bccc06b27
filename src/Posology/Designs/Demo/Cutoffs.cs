using Posology.Configuration;
using Posology.Models;

namespace Posology.Designs.Demo;

/// <summary>c_T, c_R and c_S: a dose is closed when its probability of breaking a limit exceeds the cutoff.</summary>
internal sealed record Cutoffs(double Toxicity, double Response, double Survival)
{
    public static Cutoffs Read(SettingsReader table, RuleSet rules) =>
        new(
            table.Number(
                "toxicity",
                rules == RuleSet.Robust ? 0.75 : 0.6,
                Bounds.Probability,
                "c_T: close a dose when it is this surely too toxic"
            ),
            table.Number(
                "response",
                0.7,
                Bounds.Probability,
                "c_R: close a dose when its response rate is this surely too low"
            ),
            table.Number(
                "survival",
                rules == RuleSet.Robust ? 0.7 : 0.8,
                Bounds.Probability,
                "c_S: close a dose when its RMST is this surely too short"
            )
        );
}
