using MathNet.Numerics.Distributions;

namespace Posology.Tests.Conduct;

/// <summary>The rules that need only counts, written from their published definitions.</summary>
internal static class Tables
{
    public const int Up = 1;
    public const int Stay = 0;
    public const int Down = -1;

    /// <summary>Keeps a rate that lies exactly on a boundary from falling either side by rounding.</summary>
    private const double Slack = 1e-9;

    /// <summary>The table that a study of the kind "table" gives as its own.</summary>
    public static int OwnEscalatesAt(int patients) => patients / 6;

    public static int OwnDeescalatesAt(int patients) => patients / 3 + 1;

    public static bool IsTableDesign(StudyPlan plan) =>
        plan.Method is "3+3" or "boin" or "mtpi-2" or "i3+3" or "table" or "tite-boin" or "boin12";

    /// <summary>Whether the next cohort's dose follows from the count at the current dose alone.</summary>
    public static bool MovesOnOwnCount(StudyPlan plan) =>
        plan.Method is "3+3" or "boin" or "mtpi-2" or "i3+3" or "table" && !plan.HasBackfill;

    /// <summary>The move that a dose's assessed patients call for. A model design backfills by BOIN's table.</summary>
    public static int Move(StudyPlan plan, Count count)
    {
        var (y, n, _) = count;
        if (n == 0)
            return Stay;
        return plan.Method switch
        {
            "3+3" => Verdict(up: n >= (y == 0 ? 3 : 6), down: y >= 2),
            "table" => Verdict(up: y <= OwnEscalatesAt(n), down: y >= OwnDeescalatesAt(n)),
            "mtpi-2" => Keyboard(plan.Target, y, n),
            "i3+3" => I3Plus3(plan.Target, y, n),
            _ => Boin(plan.Target, (double)y / n),
        };
    }

    /// <summary>
    /// TITE-BOIN (Yuan and others, 2018). With c of n patients pending, who have been followed for STFT windows in
    /// all, the rate is (y + p / (1 − p) × (c − STFT)) / n, where p = (y + φ/2) / (n − c + 1). It goes up only if y/n
    /// is under the target and at most half are pending, and goes down only if y/n is at least the target.
    /// </summary>
    public static int TiteMove(StudyPlan plan, Count count, double windowsFollowed)
    {
        var (y, assessed, n) = count;
        int pending = n - assessed;
        if (pending == 0)
            return Move(plan, count);
        double p = (y + plan.Target / 2) / (assessed + 1);
        int move = Boin(plan.Target, (y + p / (1 - p) * (pending - windowsFollowed)) / n);
        bool isUnderTarget = y < plan.Target * n - Slack;
        return Verdict(up: move == Up && isUnderTarget && 2 * pending <= n, down: move == Down && !isUnderTarget);
    }

    /// <summary>
    /// BOIN's elimination rule: at least 3 patients, and Pr(rate > limit) > 0.95 under a uniform prior. For 3+3 it is
    /// two toxicities, or a third of the patients once there are over six.
    /// </summary>
    public static bool Eliminates(StudyPlan plan, int toxicities, int patients) =>
        plan.Method == "3+3"
            ? toxicities >= 2 && 3 * toxicities >= patients
            : toxicities > 0 && patients >= 3 && Above(plan.Limit, toxicities, patients, prior: 1) > 0.95;

    /// <summary>Pending patients do not dilute a count that is past the boundary without them.</summary>
    public static bool IsPastBoundary(StudyPlan plan, Count count) =>
        Eliminates(plan, count.Toxicities, count.Assessed) || Eliminates(plan, count.Toxicities, count.Evaluable);

    /// <summary>The harshest reading of the boundary, which any hold or early look for it must meet.</summary>
    public static bool MayBePastBoundary(StudyPlan plan, Count count) =>
        plan.Method == "3+3" ? count.Toxicities >= 2 : Eliminates(plan, count.Toxicities, Math.Max(3, count.Assessed));

    /// <summary>Pr(rate > limit) after y events in n, under a Beta(prior, prior) prior.</summary>
    public static double Above(double limit, int y, int n, double prior) =>
        1 - Beta.CDF(prior + y, prior + n - y, limit);

    /// <summary>Liu and Yuan (2015), with the alternatives 0.6φ and 1.4φ. φ = 0.3 gives 0.236 and 0.358.</summary>
    private static int Boin(double target, double rate)
    {
        return Verdict(up: rate <= Boundary(0.6 * target, target), down: rate > Boundary(target, 1.4 * target));

        static double Boundary(double low, double high) =>
            Math.Log((1 - low) / (1 - high)) / Math.Log(high * (1 - low) / (low * (1 - high)));
    }

    /// <summary>
    /// mTPI-2: keys 0.1 wide tile the rates, with one centred on the target. The key with the most posterior
    /// probability for its width says where the dose stands, and a tie goes to the higher key.
    /// </summary>
    private static int Keyboard(double target, int y, int n) =>
        -Math.Sign(
            Enumerable
                .Range(-10, 21)
                .Select(key =>
                    (
                        Key: key,
                        Low: Math.Max(0, target - 0.05 + key * 0.1),
                        High: Math.Min(1, target + 0.05 + key * 0.1)
                    )
                )
                .Where(key => key.High > key.Low + Slack)
                .MaxBy(key =>
                    (Above(key.Low, y, n, 1) - Above(key.High, y, n, 1)) / (key.High - key.Low) + key.Key * Slack
                )
                .Key
        );

    /// <summary>i3+3: up below the interval, and down above it unless one toxicity fewer would be below it.</summary>
    private static int I3Plus3(double target, int y, int n)
    {
        double low = (target - 0.05) * n - Slack;
        return Verdict(up: y < low, down: y > (target + 0.05) * n + Slack && y - 1 >= low);
    }

    private static int Verdict(bool up, bool down) =>
        (up, down) switch
        {
            (_, true) => Down,
            (true, _) => Up,
            _ => Stay,
        };
}
