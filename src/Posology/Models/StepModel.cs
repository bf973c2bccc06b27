using Posology.Trials;

namespace Posology.Models;

/// <summary>Where the biomarker steps. The entry for the lowest dose is the model with no step.</summary>
/// <param name="Probabilities">Pr(M_j | data) for each dose.</param>
/// <param name="Upward">Doses at which the observed step is a rise.</param>
internal sealed record StepPosterior(double[] Probabilities, DoseSet Upward);

/// <summary>The closed form of the paper's supplement, section S1.</summary>
internal static class StepModel
{
    /// <summary>
    /// Only a dose with a measured biomarker has a model, so an untried dose in a gap cannot split a step's mass.
    /// </summary>
    public static StepPosterior Fit(OutcomeModels models, TrialData data, DoseSet fittedDoses, bool includeNoStep)
    {
        var sample = new BiomarkerSample(data.Patients, models.Protocol);
        var scale = sample.In(models.Settings.BiomarkerUnits);

        // With no scale to go by, any two values would make a step.
        bool hasScale = models.Settings.BiomarkerUnits == BiomarkerUnits.Declared || sample.Spread is not null;
        var doses = hasScale ? sample.Measured & fittedDoses : DoseSet.None;
        double[] logEvidence = new double[data.DoseCount];
        Array.Fill(logEvidence, double.NegativeInfinity);
        var upward = DoseSet.None;
        foreach (int step in doses)
        {
            var below = Group.Of(sample, scale, doses & DoseSet.Below(step));
            var above = Group.Of(sample, scale, doses - DoseSet.Below(step));
            bool isNoStep = below.Patients == 0;
            if (isNoStep && !includeNoStep)
                continue;
            logEvidence[isNoStep ? 0 : step] = LogEvidence(models.Settings.Step, below, above);
            if (!isNoStep && above.Mean > below.Mean)
                upward |= DoseSet.Of(step);
        }

        return new(Probabilities(logEvidence), upward);
    }

    private static double LogEvidence(StepPriors prior, Group below, Group above)
    {
        double squares =
            below.SquaresWith(prior.InactiveMean, prior.PriorPatients)
            + above.SquaresWith(prior.ActiveMean, prior.PriorPatients);
        double shape = prior.Precision.Shape + (below.Patients + above.Patients) / 2;
        double rate = prior.Precision.Rate + squares / 2;
        double sizes = (below.Patients + prior.PriorPatients) * (above.Patients + prior.PriorPatients);
        return -Math.Log(sizes) / 2 - shape * Math.Log(rate);
    }

    // With no model at all, there is no step.
    private static double[] Probabilities(double[] logEvidence)
    {
        if (double.IsNegativeInfinity(logEvidence.Max()))
            logEvidence[0] = 0;
        double largest = logEvidence.Max();
        double[] evidence = Array.ConvertAll(logEvidence, log => Math.Exp(log - largest));
        double total = evidence.Sum();
        return Array.ConvertAll(evidence, each => each / total);
    }

    /// <summary>The patients on one side of a step.</summary>
    private readonly record struct Group(double Patients, double Mean, double Squares)
    {
        public static Group Of(BiomarkerSample sample, Standardisation scale, DoseSet doses)
        {
            double patients = 0;
            double sum = 0;
            foreach (int dose in doses)
            {
                patients += sample.Counts[dose];
                sum += sample.Counts[dose] * sample.Means[dose];
            }

            double mean = sum / Math.Max(1, patients);
            double squares = 0;
            foreach (int dose in doses)
            {
                double gap = sample.Means[dose] - mean;
                squares += sample.Squares[dose] + sample.Counts[dose] * gap * gap;
            }

            return new(patients, scale.Apply(mean), squares / (scale.Unit * scale.Unit));
        }

        /// <summary>The squares about the group's own mean, plus that mean's distance from the prior's.</summary>
        public double SquaresWith(double priorMean, double priorPatients)
        {
            double gap = Mean - priorMean;
            return Squares + Patients * priorPatients / (Patients + priorPatients) * gap * gap;
        }
    }
}
