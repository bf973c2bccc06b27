using System.Collections.Concurrent;
using MathNet.Numerics.Statistics;
using Posology.Designs;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>A supposed truth about every dose, and what the right answer would then be.</summary>
internal sealed class Scenario
{
    public const Outcomes Everything = Outcomes.Biomarker | Outcomes.Toxicity | Outcomes.Response | Outcomes.Survival;

    // RMSTs within this share of the best are all correct.
    private const double NearBest = 0.01;

    private readonly ConcurrentDictionary<Aim, Scenario> byAim = [];
    private readonly Utility utility;

    /// <param name="name">The name, which also seeds its virtual patients.</param>
    /// <param name="protocol">The study's doses and limits.</param>
    /// <param name="truth">The form of the outcomes.</param>
    /// <param name="doses">The outcomes at each dose.</param>
    /// <param name="utility">The utilities that define the OBD.</param>
    /// <param name="optimal">The correct doses, if the scenario lists them.</param>
    /// <param name="lowestActive">The true step, if the scenario gives it.</param>
    public Scenario(
        string name,
        Protocol protocol,
        Truth truth,
        DoseTruth[] doses,
        Utility utility,
        DoseSet? optimal,
        int? lowestActive
    )
    {
        Name = name;
        Protocol = protocol;
        Truth = truth;
        Doses = doses;
        this.utility = utility;
        SurvivingAt = protocol.Limits.RmstHorizon / 2;
        Overdoses = protocol.AllDoses.Where(dose => doses[dose].Toxicity > protocol.Limits.MaxToxicity);
        Optimal = optimal ?? BestOf(doses, protocol.Limits, NearBest);
        ListsOptimal = optimal is not null;

        Best = Optimal;

        // The authors' convention: the lowest dose within one standard deviation, across doses, of the highest mean.
        double[] means = [.. doses.Select(dose => protocol.Biomarker.Standardise(dose.BiomarkerMean))];
        double bar = means.Max() - ArrayStatistics.PopulationStandardDeviation(means);
        LowestActive = lowestActive ?? Array.FindIndex(means, mean => mean >= bar);
    }

    public string Name { get; }
    public Protocol Protocol { get; }
    public Truth Truth { get; }
    public DoseTruth[] Doses { get; }

    /// <summary>The outcomes that it gives. Its patients have no others.</summary>
    public Outcomes Given { get; init; } = Everything;

    public string? Rationale { get; init; }

    /// <summary>The time at which the share surviving is shown.</summary>
    public double SurvivingAt { get; init; }

    /// <summary>Doses whose toxicity exceeds the limit.</summary>
    public DoseSet Overdoses { get; }

    /// <summary>What <see cref="Optimal"/> holds. Each design sees the scenario under its own aim.</summary>
    public Aim Aim { get; private set; } = Aim.Optimal;

    /// <summary>The doses that it is correct to select. If there are none, it is correct to select none.</summary>
    public DoseSet Optimal { get; private set; }

    /// <summary>The optimal doses whatever the aim; null without survival.</summary>
    public DoseSet? Best
    {
        get => Gives(Aim.Optimal.Needs) ? field : null;
        private init;
    }

    /// <summary>The highest dose within the toxicity limit, unless the scenario names another.</summary>
    public int? Mtd => StatedMtd ?? (Overdoses == Protocol.AllDoses ? null : (Protocol.AllDoses - Overdoses).Highest);
    public int? StatedMtd { get; init; }

    /// <summary>The lowest dose with the highest utility among those within the toxicity and response limits.</summary>
    public int? Obd => ObdUnder(Aim.Utility ?? utility);
    public int LowestActive { get; }

    /// <summary>Whether it was drawn, and so is reported only in summary.</summary>
    public bool IsRandom { get; init; }

    private bool ListsOptimal { get; }

    /// <summary>The doses within all three limits whose RMST is within this share of the highest such.</summary>
    public static DoseSet BestOf(DoseTruth[] doses, Limits limits, double nearBest)
    {
        var acceptable = DoseSet
            .Below(doses.Length)
            .Where(dose =>
                doses[dose].Toxicity <= limits.MaxToxicity
                && doses[dose].Response >= limits.MinResponse
                && doses[dose].Rmst >= limits.MinRmst
            );
        int best = acceptable.Best(dose => doses[dose].Rmst);
        return acceptable.Where(dose => doses[dose].Rmst >= (1 - nearBest) * doses[best].Rmst);
    }

    /// <summary>Whether patients whose event comes inside the toxicity window are replaced.</summary>
    public bool ReplacesEarlyDeaths =>
        Gives(Outcomes.Survival) && Protocol.Evaluability is { Replaces: true, EventEndsObservation: true };

    public bool Gives(Outcomes outcomes) => (Given & outcomes) == outcomes;

    public bool IsCorrect(int? selected) => selected is { } dose ? Optimal.Contains(dose) : Optimal.IsEmpty;

    /// <summary>The same truth and patients, with the correct doses of this aim.</summary>
    public Scenario For(Aim aim) => aim == Aim ? this : byAim.GetOrAdd(aim, Rescored);

    // A scenario with no survival can have listed its correct doses only for a design with one of these aims.
    private Scenario Rescored(Aim aim)
    {
        var copy = (Scenario)MemberwiseClone();
        copy.Aim = aim;
        int? right = aim.Dose == RightDose.Mtd ? Mtd : copy.Obd;
        if (Best is not null || !ListsOptimal)
            copy.Optimal = right is { } dose ? DoseSet.Of(dose) : DoseSet.None;
        return copy;
    }

    private int? ObdUnder(Utility worth)
    {
        var effective = (Protocol.AllDoses - Overdoses).Where(dose =>
            Doses[dose].Response >= Protocol.Limits.MinResponse
        );
        if (effective.IsEmpty)
            return null;
        return effective.Best(dose =>
            Math.Round(worth.Mean(Doses[dose].Toxicity, Doses[dose].Response, Doses[dose].Both), 9)
        );
    }
}
