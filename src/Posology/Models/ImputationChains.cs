using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;

namespace Posology.Models;

/// <summary>
/// The surer method when blank covariates tie the models too tightly for <see cref="Coupling"/>: a Gibbs sampler that
/// alternates between filling the blanks and drawing each model's parameters from the filled data. Its chains start
/// from different fillings, and their disagreement is the error.
/// </summary>
internal sealed class ImputationChains
{
    private const int Chains = 16;
    private const int WarmUp = 25;
    private const int RowsPerStep = 2;
    private const int BiomarkerMoves = 4;

    // Each step's fit is a small one, on a different stretch of the quasi-random sequence. Picking from a small sample
    // cuts a long tail short, and the Emax curve has one beyond the doses tried, so its sample is larger.
    private const int StepEffective = 90;
    private const int EmaxStepEffective = 300;
    private const int StepDraws = 2048;
    private const int Stretches = 400;

    private readonly OutcomeModels models;
    private readonly Observation[] patients;
    private readonly Workspace work;
    private readonly bool withSurvival;
    private readonly bool biomarkerIsTied;
    private readonly int[] tying;
    private readonly Chain[] chains;
    private readonly Draws picked = new();
    private RandomStream random = new(1);

    /// <param name="start">
    /// A rough filling of a patient's blanks, from a uniform number for each of toxicity and response and a normal one
    /// for the biomarker.
    /// </param>
    public ImputationChains(
        OutcomeModels models,
        Observation[] patients,
        bool withSurvival,
        Workspace work,
        Func<Observation, double, double, double, Observation> start
    )
    {
        this.models = models;
        this.patients = patients;
        this.withSurvival = withSurvival;
        this.work = work;
        tying = [.. Enumerable.Range(0, patients.Length).Where(k => Coupling.Ties(patients[k], withSurvival))];
        biomarkerIsTied = Array.Exists(tying, k => patients[k].Biomarker is null);
        chains = [.. Enumerable.Range(0, Chains).Select(_ => new Chain([.. patients], models.DoseCount))];
        foreach (var chain in chains)
        {
            foreach (int k in tying)
                chain.Filled[k] = start(patients[k], random.Uniform(), random.Uniform(), random.StandardNormal());
            for (int step = 0; step < WarmUp; step++)
                Step(chain, keep: false);
        }

        foreach (var pool in work.Pools)
        {
            pool.Reset(0);
            pool.Interleaving = (Chains, RowsPerStep);
        }
    }

    /// <summary>Steps kept from each chain.</summary>
    public int Steps { get; private set; }

    /// <summary>Runs every chain on, adding equally weighted draws to the workspace's pools.</summary>
    public void Reach(int steps)
    {
        for (; Steps < steps; Steps++)
        {
            foreach (var chain in chains)
                Step(chain, keep: true);
        }
        foreach (var pool in work.Pools)
            pool.Normalise();
    }

    private static double LogChance(double logit, bool outcome) =>
        (outcome ? logit : 0) - Math.Max(logit, 0) - Math.Log(1 + Math.Exp(-Math.Abs(logit)));

    private void Step(Chain chain, bool keep)
    {
        var settings = models.Settings;
        var toxicity = settings.Toxicity.Intercept;
        var response = settings.Response.Intercept;
        if (biomarkerIsTied)
            Draw(work.Emax, new EmaxTarget(models, chain.Filled), chain.Emax, work.EmaxPool);
        var toxicityIntercept = Given(toxicity, response, chain.Response[0]);
        var ofToxicity = BinaryModel.Toxicity(models).Target(chain.Filled, [], toxicityIntercept);
        Draw(work.Toxicity, ofToxicity, chain.Toxicity, work.ToxicityPool);

        var responseIntercept = Given(response, toxicity, chain.Toxicity[0]);
        var ofResponse = BinaryModel.Response(models).Target(chain.Filled, [], responseIntercept);
        Draw(work.Response, ofResponse, chain.Response, work.ResponsePool);

        if (withSurvival)
        {
            var ofSurvival = new SurvivalTarget(settings.Survival, models.DoseCount, chain.Filled, fill: null);
            Draw(work.Survival, ofSurvival, chain.Survival, work.SurvivalPool);
        }
        foreach (int k in tying)
            chain.Filled[k] = Fill(patients[k], chain.Filled[k].Biomarker.GetValueOrDefault(), chain);

        NormalPrior Given(NormalPrior own, NormalPrior other, double value) =>
            PriorCorrelation.Conditional(settings.InterceptCorrelation, own, other, value);

        void Draw(Sampler sampler, PosteriorTarget target, float[] parameters, Draws pool)
        {
            sampler.Start(target, StepDraws, firstBatch: random.Below(Stretches));
            sampler.Reach(target is EmaxTarget ? EmaxStepEffective : StepEffective);
            sampler.Draws.ResampleInto(picked, RowsPerStep, random.Bits(), stratified: true);
            for (int column = 0; column < picked.Width; column++)
                parameters[column] = picked[0][column][0];
            if (keep)
                pool.Append(picked);
        }
    }

    private Observation Fill(Observation patient, double biomarker, Chain chain)
    {
        Span<double> chances = stackalloc double[Courses.Count];
        double height = CourseChances(patient, biomarker, chain, chances);
        for (int move = 0; move < BiomarkerMoves && patient.Biomarker is null; move++)
        {
            // These moves leave the dose's normal law unchanged, so only the likelihood decides. The first is a fresh
            // draw; later ones are short.
            double mean = chain.Emax[patient.Dose];
            double spread = chain.Emax[models.DoseCount];
            double stride = Math.Pow(0.45, move);
            double kept = Math.Sqrt(1 - stride * stride) * (biomarker - mean);
            double moved = mean + kept + stride * spread * random.StandardNormal();
            double movedHeight = CourseChances(patient, moved, chain, chances);
            bool isAccepted = -random.Exponential() < movedHeight - height;
            if (!isAccepted)
                continue;
            biomarker = moved;
            height = movedHeight;
        }

        // Without a survival time, nothing depends on a blank toxicity or response.
        if (!withSurvival || patient.LogTime is null)
            return patient with { Biomarker = (float)biomarker };
        CourseChances(patient, biomarker, chain, chances);
        int course = Cumulative.IndexOf(chances, random.Uniform());
        return patient with
        {
            Biomarker = (float)biomarker,
            Toxicity = patient.Toxicity ?? Courses.HasToxicity(course),
            Response = patient.Response ?? Courses.HasResponse(course),
        };
    }

    /// <summary>
    /// Writes the chance of each course given all that is known of the patient, and returns the log likelihood of that.
    /// </summary>
    private double CourseChances(Observation patient, double biomarker, Chain chain, Span<double> chances)
    {
        var x = BinaryModel.At(models.DoseCovariates[patient.Dose], (float)biomarker);
        double toxicLogit = x.Logit(chain.Toxicity);
        double responseLogit = x.Logit(chain.Response);
        float[] survival = chain.Survival;
        double largest = double.NegativeInfinity;
        for (int course = 0; course < Courses.Count; course++)
        {
            bool toxic = Courses.HasToxicity(course);
            bool responds = Courses.HasResponse(course);
            bool isRuledOut = !patient.CouldBe(course);
            chances[course] = isRuledOut
                ? double.NegativeInfinity
                : LogChance(toxicLogit, toxic) + LogChance(responseLogit, responds);
            if (withSurvival && patient.LogTime is { } logTime)
            {
                double logHazard =
                    survival[SurvivalTarget.FirstLogRate + patient.Dose]
                    + survival[SurvivalTarget.Shape] * logTime
                    + survival[SurvivalTarget.BiomarkerEffect] * biomarker
                    + (toxic ? survival[SurvivalTarget.ToxicityEffect] : 0)
                    + (responds ? survival[SurvivalTarget.ResponseEffect] : 0);
                chances[course] += (patient.Event ? logHazard : 0) - Math.Exp(Math.Min(logHazard, 600));
            }

            largest = Math.Max(largest, chances[course]);
        }

        double total = 0;
        foreach (ref double chance in chances)
        {
            chance = Math.Exp(chance - largest);
            total += chance;
        }

        foreach (ref double chance in chances)
            chance /= total;
        return largest + Math.Log(total);
    }

    private sealed class Chain(Observation[] filled, int doseCount)
    {
        public Observation[] Filled { get; } = filled;
        public float[] Emax { get; } = new float[doseCount + 1];
        public float[] Toxicity { get; } = new float[SmallMatrix.Size];
        public float[] Response { get; } = new float[SmallMatrix.Size];
        public float[] Survival { get; } = new float[SurvivalTarget.FirstLogRate + doseCount];
    }
}
