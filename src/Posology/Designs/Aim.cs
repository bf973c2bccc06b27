using Posology.Trials;

namespace Posology.Designs;

/// <summary>The dose that it is correct to select.</summary>
public enum RightDose
{
    /// <summary>The one with the longest RMST within all three limits.</summary>
    Optimal,

    /// <summary>The maximum tolerated dose: the highest within the toxicity limit.</summary>
    Mtd,

    /// <summary>The optimal biological dose: the best by utility within the toxicity and response limits.</summary>
    Obd,
}

/// <summary>What a design's selections are scored on.</summary>
/// <param name="Utility">For the OBD, the design's own utilities.</param>
internal sealed record Aim(RightDose Dose, Utility? Utility = null)
{
    public static Aim Optimal { get; } = new(RightDose.Optimal);

    /// <summary>What a scenario must give for that dose to be known.</summary>
    public Outcomes Needs =>
        Dose switch
        {
            RightDose.Mtd => Outcomes.Toxicity,
            RightDose.Obd => Outcomes.Toxicity | Outcomes.Response,
            _ => Outcomes.Toxicity | Outcomes.Response | Outcomes.Survival,
        };

    public string InWords => Dose == RightDose.Optimal ? "optimal dose" : Dose.ToString().ToUpperInvariant();
}
