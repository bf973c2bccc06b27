using MathNet.Numerics.Distributions;
using Posology.Trials;

namespace Posology.Models;

/// <summary>An event time, with the survival just after it.</summary>
internal readonly record struct SurvivalStep(double Time, double Survival, int AtRisk, int Events);

/// <summary>The Kaplan-Meier curve of one dose.</summary>
/// <param name="Steps">Its steps, in order.</param>
/// <param name="LastTime">The longest follow-up.</param>
/// <param name="Patients">How many have been followed.</param>
internal sealed record KaplanMeier(IReadOnlyList<SurvivalStep> Steps, double LastTime, int Patients)
{
    // Survival is a product of fractions, so a true half can come out a hair either side.
    private const double Slack = 1e-9;

    public int Events => Steps.Sum(step => step.Events);
    public double LastSurvival => Steps.Count == 0 ? 1 : Steps[^1].Survival;

    /// <summary>
    /// Null if not reached. Where the curve rests on one half, the middle of that stretch, as R's survival package
    /// has it.
    /// </summary>
    public double? Median
    {
        get
        {
            var lower = Steps.SkipWhile(step => step.Survival > 0.5 + Slack).Take(2).ToArray();
            if (lower.Length == 0)
                return null;
            bool restsOnHalf = lower.Length == 2 && lower[0].Survival > 0.5 - Slack;
            return restsOnHalf ? (lower[0].Time + lower[1].Time) / 2 : lower[0].Time;
        }
    }

    /// <summary>Null when nobody at the dose has been followed.</summary>
    public static KaplanMeier? Of(IEnumerable<Patient> patients, int dose)
    {
        var followed = patients.Where(patient => patient.DoseIndex == dose && patient.Time > 0).ToList();
        if (followed.Count == 0)
            return null;
        List<SurvivalStep> steps = [];
        double survival = 1;
        int atRisk = followed.Count;
        foreach (var tied in followed.GroupBy(patient => patient.Time.GetValueOrDefault()).OrderBy(group => group.Key))
        {
            int events = tied.Count(patient => patient.Event);
            survival *= 1 - (double)events / atRisk;
            if (events > 0)
                steps.Add(new(tied.Key, survival, atRisk, events));
            atRisk -= tied.Count();
        }

        return new(steps, followed.Max(patient => patient.Time.GetValueOrDefault()), followed.Count);
    }

    /// <summary>
    /// Whether follow-up stops short of a time with the curve still above zero, so that the rest is unknown.
    /// </summary>
    public bool EndsBefore(double time) => LastTime < time && LastSurvival > Slack;

    /// <summary>The area to the horizon. Past the longest follow-up the curve is carried level.</summary>
    public double Rmst(double horizon)
    {
        double area = 0;
        double time = 0;
        double survival = 1;
        foreach (var step in Steps.Where(step => step.Time < horizon))
        {
            area += survival * (step.Time - time);
            time = step.Time;
            survival = step.Survival;
        }

        return area + survival * (horizon - time);
    }

    /// <summary>Greenwood's standard error of that area.</summary>
    public double RmstError(double horizon)
    {
        double variance = 0;
        double areaAfter = 0;
        double end = horizon;
        foreach (var step in Steps.Where(step => step.Time < horizon).Reverse())
        {
            areaAfter += step.Survival * (end - step.Time);
            end = step.Time;
            if (step.AtRisk > step.Events)
                variance += areaAfter * areaAfter * step.Events / step.AtRisk / (step.AtRisk - step.Events);
        }

        return Math.Sqrt(variance);
    }

    /// <summary>The chance that the RMST is below its limit, by the normal approximation.</summary>
    public double ChanceRmstBelow(Limits limits) =>
        Normal.CDF(Rmst(limits.RmstHorizon), Math.Max(RmstError(limits.RmstHorizon), Slack), limits.MinRmst);
}
