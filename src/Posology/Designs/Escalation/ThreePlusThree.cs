using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>What a dose needs before 3+3 selects it.</summary>
internal enum Ending
{
    /// <summary>Six patients, with at most one toxicity.</summary>
    Confirm,

    /// <summary>The same below a closed dose, but the top dose is selected on none of three.</summary>
    ConfirmBelow,

    /// <summary>Only to have been passed.</summary>
    Previous,
}

/// <summary>The 3+3 design. Its rules are stated for any counts, since a real dose may have 4 or 7 patients.</summary>
internal sealed record ThreePlusThree(Ending Ending) : IEscalationRule
{
    public const int Cohort = 3;
    public const int MostPerDose = 6;

    public string Name => "3+3";

    /// <summary>Two toxicities close a dose, even if it has had extra patients.</summary>
    public static Elimination Elimination { get; } =
        new(limit: 1.0 / 3, cutoff: 1) { Table = new([-1, .. Enumerable.Repeat(2, TrialData.MostPatients)]) };

    /// <summary>In an expansion, where two are to be expected, it takes a third of the dose's patients.</summary>
    public static Elimination InExpansion { get; } =
        new(limit: 1.0 / 3, cutoff: 1) { Table = new([-1, 2, 2, 2, 2, 2]) };

    /// <summary>Patients that fill a dose to its next multiple of three.</summary>
    public static int NextCohort(in DoseCounts counts) => Cohort - counts.Evaluable % Cohort;

    /// <summary>Null when the MTD is settled, or no dose is left.</summary>
    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        int dose = (look.Open & DoseSet.Below(current + 1)).Highest;
        if (dose < 0)
            return null;

        var counts = look.Data[dose];
        bool isPassed = IsPassed(counts);
        if (isPassed && look.Open.Contains(dose + 1) && dose == current)
            return Explained(look, dose, dose + 1, "goes up");

        bool isTop = dose == look.Data.DoseCount - 1;
        bool needsSix = Ending == Ending.Confirm || (Ending == Ending.ConfirmBelow && !isTop);
        bool isSettled = isPassed && (!needsSix || counts.ToxicityKnown >= MostPerDose);
        return isSettled ? null : Explained(look, dose, dose, "treats more there");
    }

    public Objection[] Objections(SecondOpinion question) =>
        question.ToEscalating(
            static counts => 3 * counts.Toxicities >= counts.ToxicityKnown || !IsPassed(counts),
            "3+3 goes no higher"
        );

    public int? Select(Look look, DoseSet candidates)
    {
        var passed = candidates.Where(dose => IsPassed(look.Data[dose]));
        if (passed.IsEmpty)
            return null;
        var counts = look.Data[passed.Highest];
        if (look.IsHeard)
            look.Explain(
                $"Level {passed.Highest + 1} is the MTD: ",
                $"it is the highest dose passed, with {counts.Toxicities} of {counts.ToxicityKnown}."
            );
        return passed.Highest;
    }

    private static bool IsPassed(in DoseCounts counts) =>
        counts.ToxicityKnown >= (counts.Toxicities == 0 ? Cohort : MostPerDose);

    private static int Explained(Look look, int judged, int next, string action)
    {
        if (look.IsHeard)
            look.Explain(
                $"Level {judged + 1} has {look.Data[judged].Toxicities} of {look.Data[judged].ToxicityKnown} with ",
                $"toxicity, so 3+3 {action}."
            );
        return next;
    }
}
