using Posology.Configuration;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>Plausible truths drawn around a study's doses and limits, so that nobody picks them.</summary>
/// <param name="Protocol">The study's doses and limits.</param>
/// <param name="Truth">The study's [truth].</param>
/// <param name="Stated">That table as written. The shape and the effects are drawn unless it gives them.</param>
/// <param name="Utility">The study's utilities.</param>
internal sealed record RandomScenarios(Protocol Protocol, Truth Truth, Settings Stated, Utility Utility)
{
    public const int MostScenarios = 1000;

    /// <summary>
    /// An RMST within this share of the best is correct. Drawn curves, unlike chosen ones, have near ties.
    /// </summary>
    private const double NearBest = 0.05;
    private const int MostAttempts = 100;

    /// <summary>None if the study has no such table, or has a problem.</summary>
    public Scenario[] Read(SettingsReader study)
    {
        var table = study.Table("random_scenarios");
        int count = table.Integer(
            "count",
            study.Has("random_scenarios") ? 100 : 0,
            0,
            MostScenarios,
            "How many plausible scenarios to draw"
        );
        long seed = (long)table.Number("seed", 1, Bounds.Whole(0, 1L << 53), "Seed of those draws");
        return table.HasProblems ? [] : Draw("random", count, seed);
    }

    /// <summary>
    /// Each is named by the prefix and its number, and depends on nothing but that name and the seed.
    /// </summary>
    public Scenario[] Draw(string prefix, int count, long seed) =>
        [.. Enumerable.Range(1, count).Select(number => DrawOne(Invariant($"{prefix} {number}"), seed))];

    private Scenario DrawOne(string name, long seed)
    {
        var random = new RandomStream(0).For("scenario").For(seed).For(name);
        for (int attempt = 1; ; attempt++)
        {
            var (truth, doses) = new RandomTruth(Protocol, random.For(attempt)).Draw(Truth, Stated);
            var optimal = Optimal(doses, leniency: 0);

            // No trial of this kind could tell on which side of a limit a dose lies so close to it.
            bool isClear = Optimal(doses, leniency: -1) == optimal && Optimal(doses, leniency: 1) == optimal;
            if (isClear || attempt == MostAttempts)
                return new(name, Protocol, truth, doses, Utility, optimal, lowestActive: null) { IsRandom = true };
        }
    }

    /// <param name="doses">The truth.</param>
    /// <param name="leniency">1 eases each limit a little, and -1 tightens it.</param>
    private DoseSet Optimal(DoseTruth[] doses, int leniency)
    {
        var limits = Protocol.Limits;
        var eased = limits with
        {
            MaxToxicity = limits.MaxToxicity * (1 + 0.15 * leniency),
            MinResponse = limits.MinResponse * (1 - 0.2 * leniency),
            MinRmst = limits.MinRmst * (1 - 0.1 * leniency),
        };
        return Scenario.BestOf(doses, eased, NearBest);
    }
}
