using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// BOIN12 (Lin and others, 2020): within BOIN's boundaries, the neighbouring dose whose utility looks best.
/// </summary>
internal sealed record Boin12(
    Boin Boin,
    Elimination Elimination,
    Utility Utility,
    double MinResponse,
    double FutilityCutoff
) : IEscalationRule
{
    /// <summary>
    /// N*: with this many patients and a middling toxicity rate, the dose above is no longer a candidate.
    /// </summary>
    public const int SettledAt = 6;

    /// <summary>With this many patients, an untried dose above is explored.</summary>
    public const int ExploreAt = 9;

    public string Name => "BOIN12";
    public Outcomes Uses => Outcomes.Toxicity | Outcomes.Response;

    /// <summary>
    /// As a whole trial it stops when no neighbour is admissible. As a stage 1 it stays, and later rules judge
    /// response.
    /// </summary>
    public bool IsWholeTrial { get; init; }

    public static Boin12 Read(SettingsReader table, Boin boin, Elimination elimination, double minResponse) =>
        new(
            boin,
            elimination,
            Utility.Read(table.Table("utility"), new(40, 60)),
            minResponse,
            table.Number(
                "futility_cutoff",
                0.9,
                Bounds.OpenProbability,
                "A dose is passed over when its response rate is this surely below the limit"
            )
        );

    /// <summary>
    /// The probability that the mean utility beats a benchmark halfway from barely acceptable to perfect.
    /// </summary>
    public double Desirability(double totalUtility, int patients)
    {
        double barelyAcceptable = Utility.Mean(Boin.Target, MinResponse);
        double benchmark = (barelyAcceptable + 100) / 200;
        return BetaBinomial.Uniform.Above(benchmark, totalUtility / 100, patients).Value;
    }

    public bool IsFutile(int responses, int patients) =>
        BetaBinomial.Uniform.Below(MinResponse, responses, patients).Value > FutilityCutoff;

    /// <summary>
    /// Ranks every admissible outcome at these sample sizes by desirability. Ties take the lowest rank; an inadmissible
    /// outcome has none.
    /// </summary>
    public List<(int Patients, int Toxicities, int Responses, int? Rank)> Ranks(IEnumerable<int> sampleSizes)
    {
        List<(int Patients, int Toxicities, int Responses, double? Score)> outcomes = [];
        foreach (int patients in sampleSizes.Prepend(0))
        {
            for (int toxicities = 0; toxicities <= patients; toxicities++)
            {
                for (int responses = 0; responses <= patients; responses++)
                    outcomes.Add((patients, toxicities, responses, TableScore(patients, toxicities, responses)));
            }
        }

        return outcomes.ConvertAll(own => (own.Patients, own.Toxicities, own.Responses, RankOf(own.Score)));

        int? RankOf(double? score) => score is null ? null : 1 + outcomes.Count(other => other.Score < score);
    }

    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        var counts = look.Data[current];
        if (counts.ToxicityKnown == 0)
            return current;
        int move = Boin.Move(counts.ToxicityRate);
        if (move == TableRule.Down)
            return Boin.Next(look);

        var admissible = Admissible(look, look.Open);
        bool nextIsUntried = look.Open.Contains(current + 1) && !look.Data.Tried.Contains(current + 1);
        bool mayExplore = !IsWholeTrial || admissible.Contains(current);
        if (counts.ToxicityKnown >= ExploreAt && nextIsUntried && mayExplore)
        {
            look.Explain(
                $"Level {current + 1} has {counts.ToxicityKnown} patients and the next is untried, ",
                $"so BOIN12 explores it."
            );
            return current + 1;
        }

        int highest = move == TableRule.Stay && counts.ToxicityKnown >= SettledAt ? current : current + 1;
        var candidates = admissible & (DoseSet.Below(highest + 1) - DoseSet.Below(current - 1));
        if (candidates.IsEmpty)
            return IsWholeTrial ? PastClosedDoses(look, admissible) : current;

        // A tie goes to the higher dose.
        int best = candidates.Best(dose => Score(dose) + dose * 1e-12);
        look.Explain(
            $"Among the doses that BOIN12 allows, level {best + 1} is the most desirable, at {Score(best):0.000}."
        );
        return best;

        double Score(int dose)
        {
            var (total, patients) = Utility.Observed(look.Data, dose);
            return Desirability(total, patients);
        }
    }

    public Objection[] Objections(SecondOpinion question) => Boin.Objections(question);

    /// <summary>
    /// The admissible dose, at or below the MTD, with the highest posterior mean utility; the lowest on a tie.
    /// </summary>
    public int? Select(Look look, DoseSet candidates)
    {
        if (Boin.Select(look, candidates) is not { } mtd)
            return null;
        var admissible = Admissible(look, candidates);
        look.Close(candidates - admissible, Rule.Response);
        var eligible = admissible & DoseSet.Below(mtd + 1);
        if (eligible.IsEmpty)
            return null;

        int best = eligible.Best(MeanUtility);
        look.Explain(
            $"Of the admissible doses up to it, level {best + 1} has the highest mean utility, {MeanUtility(best):0.0}."
        );
        return best;

        double MeanUtility(int dose)
        {
            var (total, patients) = Utility.Observed(look.Data, dose);
            return Math.Round((total + 100) / (patients + 2), 9);
        }
    }

    /// <summary>
    /// Late toxicities or the committee can close the doses beside the current one. That says nothing against an
    /// admissible dose further down, so the cohort goes there. Null if the neighbours are open, and merely futile.
    /// </summary>
    private static int? PastClosedDoses(Look look, DoseSet admissible)
    {
        int current = look.State.CurrentDoseIndex;
        var lower = admissible & DoseSet.Below(current);
        bool isWayDownClosed = !look.Open.Contains(current) || !look.Open.Contains(current - 1);

        // With no dose open at all, the design stops for the reason that closed them.
        if (look.Open.IsEmpty)
            return current;
        if (lower.IsEmpty || !isWayDownClosed)
            return null;
        look.Explain(
            $"No dose within one level is open and admissible, so BOIN12 goes down to level {lower.Highest + 1}."
        );
        return lower.Highest;
    }

    private double? TableScore(int patients, int toxicities, int responses)
    {
        if (Elimination.Eliminates(toxicities, patients) || IsFutile(responses, patients))
            return null;
        double mean = patients == 0 ? 0 : Utility.Mean((double)toxicities / patients, (double)responses / patients);
        return Math.Round(Desirability(patients * mean, patients), 12);
    }

    private DoseSet Admissible(Look look, DoseSet doses) =>
        doses.Where(dose => !IsFutile(look.Data[dose].Responses, look.Data[dose].ResponseKnown));
}
