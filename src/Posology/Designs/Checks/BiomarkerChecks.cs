using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Designs.Checks;

/// <summary>
/// Whether the biomarker is there, on the scale that the priors expect, and rising as the models assume.
/// </summary>
internal static class BiomarkerChecks
{
    private const int FewestValues = 6;
    private const double FewestKnownShare = 1.0 / 3;

    // A smaller gap than this many standard deviations moves no estimate much, however sure it is.
    private const double SmallestGap = 0.2;

    /// <summary>These need no fit.</summary>
    public static IEnumerable<string> Doubts(BuiltInDesign design, TrialData data)
    {
        var protocol = design.Models.Protocol;
        Patient[] patients = [.. data.Patients];
        double[] values =
        [
            .. patients.Select(patient => patient.Biomarker).OfType<double>().Select(protocol.Biomarker.ToModel),
        ];
        bool isPending = patients.Any(patient =>
            patient.Pending(0).HasFlag(Outcomes.Biomarker) && patient.Response is null
        );
        string setting = design is Focus.FocusDesign ? "biomarker = false" : "biomarker_in_models = false";
        bool isExpected = design.UsesBiomarker && patients.Length > 0 && !isPending;
        bool isMostlyBlank = values.Length < FewestKnownShare * patients.Length;
        if (isExpected && values.Length == 0)
        {
            yield return "No biomarker is known for anyone, so the models leave it out. "
                + $"If the trial has none, set {setting} in the design, "
                + "so that its simulations and its protocol agree.";
        }
        else if (isExpected && design.Models.Settings.UsesBiomarker && isMostlyBlank)
        {
            yield return $"The biomarker is known for only {values.Length} of {patients.Length} patients. "
                + "The models fill in the rest, "
                + $"which can move every estimate far. Unless more will come, set {setting} in the design.";
        }

        var sample = new BiomarkerSample(patients, protocol);
        bool isConstant = values.Length >= FewestValues && values.Min() == values.Max();
        if (design.UsesBiomarker && isConstant)
            yield return "The biomarker is the same for everyone, so it says nothing; "
                + $"check its column, or set {setting} in the design.";
        else if (design.HasBiomarkerPriors && ScaleDoubt(protocol.Biomarker, values, sample) is { } doubt)
            yield return $"In these data {doubt}.";
    }

    public static IEnumerable<string> Misfits(Evidence evidence)
    {
        if (!evidence.Design.UsesBiomarker)
            return [];
        var sample = new BiomarkerSample(evidence.Data.Patients, evidence.Protocol);
        if (sample is not { Spread: > 0 and double spread, DegreesOfFreedom: >= FewestValues })
            return [];

        string? warning = WrongDirection(evidence, sample, spread) ?? OffTheCurve(evidence, sample, spread);
        return warning is null ? [] : [warning];
    }

    private static string? ScaleDoubt(BiomarkerScale scale, double[] values, BiomarkerSample sample)
    {
        double? spread = values.Length >= FewestValues ? values.StandardDeviation() : null;
        if (sample is not { DegreesOfFreedom: >= FewestValues, Spread: > 0 and double within })
            return BiomarkerScale.Doubt(values, spread);
        string? doubt = BiomarkerScale.Doubt(values, spread);
        return doubt is null
            ? scale.OffCentre(sample.GrandMean, within)
            : $"{doubt}, such as {scale.Fitting(sample.GrandMean, within)}";
    }

    private static string? WrongDirection(Evidence evidence, BiomarkerSample sample, double spread)
    {
        int[] doses = sample.Measured.ToArray();
        double meanLevel = doses.Sum(dose => (double)dose * sample.Counts[dose]) / sample.Total;
        double products = doses.Sum(dose =>
            sample.Counts[dose] * (dose - meanLevel) * (sample.Means[dose] - sample.GrandMean)
        );
        double squares = doses.Sum(dose => sample.Counts[dose] * Math.Pow(dose - meanLevel, 2));
        bool surelyFalls =
            doses.Length > 1 && products / Math.Sqrt(squares) / spread < -CriticalValue(sample, tests: 1);
        if (!surelyFalls)
            return null;

        bool higherIsActive = evidence.Protocol.Biomarker.Direction == Direction.Higher;
        var (seen, assumed, other) = higherIsActive ? ("falls", "higher", "lower") : ("rises", "lower", "higher");
        return $"Model check: the biomarker {seen} with dose, "
            + $"but the study takes a {assumed} value to mean more activity. "
            + $"If {other} means more, set biomarker.direction = \"{other}\".";
    }

    // Averaged estimates rest on each dose's own patients, so a curve that does not fit cannot harm them.
    private static string? OffTheCurve(Evidence evidence, BiomarkerSample sample, double spread)
    {
        if (!evidence.IsAtMeanBiomarker)
            return null;

        double critical = CriticalValue(sample, tests: sample.Measured.Count);
        var misfits = sample.Measured.Where(dose =>
            Gap(dose) > Math.Max(SmallestGap, critical / Math.Sqrt(sample.Counts[dose]))
        );
        if (misfits.IsEmpty)
            return null;

        string gaps = string.Join("; ", misfits.ToArray().Select(InWords));
        return $"Model check: the Emax curve is far from the observed mean biomarker: {gaps}. "
            + "Rates and RMSTs are taken at the curve, so they are wrong too wherever the biomarker predicts them. "
            + ModelChecks.Remedy(evidence, [ModelChecks.Averaging]);

        double Fitted(int dose) => evidence.Posterior.Biomarker[dose].Mean.Value;

        double Gap(int dose) => Math.Abs(sample.Means[dose] - Fitted(dose)) / spread;

        string InWords(int dose)
        {
            var scale = evidence.Protocol.Biomarker;
            return $"{Measured(scale.FromModel(Fitted(dose)))} against "
                + $"{Measured(scale.FromModel(sample.Means[dose]))} at {Level(dose)}";
        }
    }

    private static double CriticalValue(BiomarkerSample sample, int tests) =>
        StudentT.InvCDF(0, 1, sample.DegreesOfFreedom, 1 - ModelChecks.FalseAlarms / 2 / tests);
}
