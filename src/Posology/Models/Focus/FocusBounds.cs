using Posology.Numerics;
using Posology.Numerics.Latent;

namespace Posology.Models.Focus;

/// <summary>
/// Bounds on a fit's Monte Carlo errors, taken as those of independent draws. Stratified draws do rather better.
/// </summary>
/// <param name="Effective">The least effective sample size.</param>
/// <param name="Probability">For each probability.</param>
/// <param name="Rate">For each mean rate.</param>
/// <param name="Rmst">For each mean RMST, as a share of the horizon.</param>
/// <param name="MostDraws">Where a fit gives up.</param>
internal sealed record FocusBounds(double Effective, double Probability, double Rate, double Rmst, int MostDraws)
{
    private static readonly FocusBounds Full = new(
        Effective: 40_000,
        Probability: 0.0025,
        Rate: 0.0015,
        Rmst: 0.0017,
        MostDraws: 1 << 22
    );
    private static readonly FocusBounds Simulation = new(
        Effective: 500,
        Probability: 0.019,
        Rate: 0.011,
        Rmst: 0.011,
        MostDraws: 1 << 15
    );

    public int FewestTurns => WholeBatches(1.25 * Effective / LaneMath.LaneCount);

    public static FocusBounds Of(Precision precision) => precision == Precision.Full ? Full : Simulation;

    public double For(DoseFigure figure) =>
        figure switch
        {
            DoseFigure.Toxicity or DoseFigure.Response => Rate,
            DoseFigure.Rmst => Rmst,
            _ => Probability,
        };

    /// <summary>The shortfall is itself uncertain, so the draws at most double before it is looked at again.</summary>
    public int TurnsWanted(int done, double shortfall) =>
        Math.Min(WholeBatches(done * Math.Min(shortfall, 2)), MostDraws / LaneMath.LaneCount);

    private static int WholeBatches(double turns) =>
        (int)Math.Ceiling(turns / StratifiedNormals.BatchVectors) * StratifiedNormals.BatchVectors;
}
