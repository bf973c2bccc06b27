using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Designs.Checks;

/// <summary>Each dose's fitted RMST against Kaplan-Meier's, over the time for which it has been followed.</summary>
internal static class SurvivalChecks
{
    private const double StandardErrors = 2;
    private const int FewestPatients = 10;

    // The share of the horizon that may lie under the curve beyond the follow-up.
    private const double MostUnseen = 0.25;

    public static IEnumerable<string> Misfits(Evidence evidence)
    {
        if (!evidence.Design.UsesSurvival)
            yield break;

        Patient[] patients = [.. evidence.Data.Patients];
        string[] gaps =
        [
            .. evidence
                .Protocol.AllDoses.ToArray()
                .Select(dose => Gap(evidence, KaplanMeier.Of(patients, dose), dose))
                .OfType<string>(),
        ];
        if (gaps.Length > 0)
        {
            yield return "Model check: the fitted RMST is over two standard errors from Kaplan-Meier's: "
                + $"{string.Join("; ", gaps)}. "
                + ModelChecks.Remedy(evidence, [.. Settings(evidence)]);
        }
    }

    public static IEnumerable<string> ShortFollowUp(Evidence evidence, int? best)
    {
        if (best is not { } dose || !evidence.Design.UsesSurvival)
            yield break;
        if (KaplanMeier.Of([.. evidence.Data.Patients], dose) is not { } curve)
            yield break;

        var protocol = evidence.Protocol;
        double horizon = protocol.Limits.RmstHorizon;
        double unseenArea = curve.LastSurvival * (horizon - curve.LastTime);
        if (unseenArea <= MostUnseen * horizon)
            yield break;

        bool priorsAreVague = evidence.Settings is { Survival.LogRate.Variance: > 10 };
        string flattery = priorsAreVague
            ? $" The default priors flatter such a dose, and {ModelChecks.Robust} does not."
            : "";
        yield return $"Follow-up: {protocol.Describe(dose)} ranks first on {Count(curve.Events, "event")} in "
            + $"{Count(curve.Patients, "patient")}, "
            + $"none followed beyond {protocol.InWords(curve.LastTime)}. "
            + $"Its RMST over {protocol.InWords(horizon)} is largely extrapolation: "
            + $"read its interval, and wait for longer follow-up before choosing it.{flattery}";
    }

    private static string? Gap(Evidence evidence, KaplanMeier? observed, int dose)
    {
        if (observed is not { Patients: >= FewestPatients } || evidence.Posterior.Rmst[dose] is not { } rmst)
            return null;

        double horizon = evidence.Protocol.Limits.RmstHorizon;
        double until = observed.EndsBefore(horizon) ? observed.LastTime : horizon;
        var curve = new FittedCurve(evidence.Posterior.SurvivalCurves[dose]!, horizon);
        double fitted = rmst.Mean.Value - curve.Area(until, horizon);

        // A few patients can agree by chance, which makes Greenwood's error too small.
        double error = Math.Max(observed.RmstError(until), curve.Spread(until) / Math.Sqrt(observed.Patients));
        if (Math.Abs(fitted - observed.Rmst(until)) <= StandardErrors * error)
            return null;

        string span = until < horizon ? $", over its {evidence.Protocol.InWords(until)} of follow-up" : "";
        return $"{Fixed(fitted, 2)} against {Fixed(observed.Rmst(until), 2)} at {Level(dose)}{span}";
    }

    private static IEnumerable<string> Settings(Evidence evidence)
    {
        if (evidence.Settings is not { } settings)
            yield break;

        List<string> forShape = [];
        if (settings.Survival.MinShape > 0)
            forShape.Add("model.survival.min_shape = 0");
        if (double.IsInfinity(settings.Clock.CensorAt))
            forShape.Add("model.survival.censor_at_horizon = true");
        if (forShape.Count > 0)
            yield return $"{string.Join(" and ", forShape)} if the hazard falls or levels off";
        if (evidence.IsAtMeanBiomarker)
            yield return $"{ModelChecks.Averaging} if the biomarker predicts survival";
    }

    /// <summary>A survival curve known at even steps to the horizon, and straight between them.</summary>
    private sealed record FittedCurve(double[] Survival, double Horizon)
    {
        private const int Slices = 200;

        public double Area(double from, double to) => Integral(At, from, to);

        /// <summary>The standard deviation of one patient's time, cut off at this one.</summary>
        public double Spread(double until)
        {
            double mean = Area(0, until);
            double meanSquare = Integral(time => 2 * time * At(time), 0, until);
            return Math.Sqrt(Math.Max(0, meanSquare - mean * mean));
        }

        private static double Integral(Func<double, double> height, double from, double to)
        {
            double width = (to - from) / Slices;
            return Enumerable.Range(0, Slices).Sum(slice => width * height(from + (slice + 0.5) * width));
        }

        private double At(double time)
        {
            double place = time / Horizon * (Survival.Length - 1);
            int step = Math.Min((int)place, Survival.Length - 2);
            return double.Lerp(Survival[step], Survival[step + 1], place - step);
        }
    }
}
