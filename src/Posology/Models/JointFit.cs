using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models;

/// <summary>
/// One fit of the Emax, toxicity and response models, and of survival if asked, drawing until the errors are small
/// enough.
/// </summary>
internal sealed class JointFit
{
    // Below this share of useful draws, weighting the models together is not to be trusted.
    private const double PoorCoupling = 0.2;
    private const double ProbeEffective = 1200;

    private readonly OutcomeModels models;
    private readonly Observation[] patients;
    private readonly Observation[] tying;
    private readonly Workspace work;
    private readonly Tolerance tolerance;
    private readonly Summariser summaries;
    private readonly bool withSurvival;
    private readonly bool coupled;
    private readonly bool biomarkerIsTied;
    private DoseSet rmstDoses;
    private double worstExcess;

    public JointFit(OutcomeModels models, TrialData data, FitRequest request, Tolerance tolerance, Workspace work)
    {
        var sample = new BiomarkerSample(data.Patients, models.Protocol);
        var scale = sample.In(models.Settings.BiomarkerUnits);
        var declared = models.Protocol.Biomarker;

        // A biomarker that nobody has had measured could only be invented, and would then explain the other outcomes.
        bool isUnmeasured = sample.Total == 0 && !data.Patients.IsEmpty;
        this.models = isUnmeasured ? models.WithoutBiomarker : models;
        this.work = work;
        var settings = this.models.Settings;
        patients = Observation.From(
            data.Patients,
            settings.Clock,
            settings.UsesBiomarker ? measured => scale.Apply(declared.ToModel(measured)) : null
        );
        rmstDoses = request.Rmst;
        withSurvival = !rmstDoses.IsEmpty && Array.Exists(patients, patient => patient.LogTime.HasValue);
        tying = Array.FindAll(patients, patient => Coupling.Ties(patient, withSurvival));
        coupled = tying.Length > 0 || Math.Abs(settings.InterceptCorrelation) > PriorCorrelation.Mild;
        biomarkerIsTied = Array.Exists(tying, patient => patient.Biomarker is null);
        this.tolerance = tolerance.For(patients.Length, coupled);
        summaries = new(this.models, new(settings, sample, scale), scale, this.tolerance, request.Detailed);
    }

    public JointPosterior Run()
    {
        FitEarlyModels();
        double spread = biomarkerIsTied ? FittedBiomarkerSpread() : 0;
        if (withSurvival)
            StartSurvival(spread);

        if (coupled && !TryWeighTogether())
            Impute(spread);
        if (!coupled && withSurvival)
            FitSurvivalApart();
        return summaries.Finish() with { IsImprecise = worstExcess > Tolerance.FarOver };
    }

    private void FitEarlyModels()
    {
        var settings = models.Settings;
        if (settings.UsesBiomarker)
        {
            work.Emax.Start(new EmaxTarget(models, patients), tolerance.MostDraws);
            Refine(work.Emax, tolerance.Effective * 2 / 3, summaries.Biomarker);
        }

        float[] standIns = summaries.BiomarkerMeans;
        work.Toxicity.Start(BinaryModel.Toxicity(models).Target(patients, standIns), tolerance.MostDraws);
        work.Response.Start(BinaryModel.Response(models).Target(patients, standIns), tolerance.MostDraws);
        work.Toxicity.Reach(tolerance.Effective);
        work.Response.Reach(tolerance.Effective);
        if (!coupled && settings.InterceptCorrelation != 0)
        {
            PriorCorrelation.Exchange(
                settings.InterceptCorrelation,
                work.Toxicity,
                settings.Toxicity.Intercept,
                work.Response,
                settings.Response.Intercept
            );
        }

        Refine(work.Toxicity, 0, summaries.Toxicity);
        Refine(work.Response, 0, summaries.Response);
    }

    private double FittedBiomarkerSpread()
    {
        var draws = work.Emax.Draws;
        return Math.Min(draws.Mean(draws.Column(models.DoseCount)).Value, 100);
    }

    private void StartSurvival(double biomarkerSpread)
    {
        var target = new SurvivalTarget(models.Settings.Survival, models.DoseCount, patients, WaysToFill);
        rmstDoses &= target.Followed;
        work.Survival.Start(target, tolerance.MostDraws, mayFallBack: !coupled);

        Completions WaysToFill(Observation patient) =>
            Completions.Of(
                patient,
                summaries.BiomarkerMeans[patient.Dose],
                1.1 * biomarkerSpread,
                summaries.RatesAt(patient.Dose)
            );
    }

    private void Refine(Sampler sampler, double effective, Func<Draws, double> summarise)
    {
        while (true)
        {
            sampler.Reach(effective);
            double excess = summarise(sampler.Draws);
            if (excess <= 1 || !sampler.CanGrow)
            {
                worstExcess = Math.Max(worstExcess, excess);
                return;
            }

            effective = sampler.Draws.Effective * Math.Min(1.05 * excess * excess, 4);
        }
    }

    private void FitSurvivalApart()
    {
        work.Toxicity.Draws.ResampleInto(work.ToxicityPool, tolerance.PoolRows, seed: 1);
        work.Response.Draws.ResampleInto(work.ResponsePool, tolerance.PoolRows, seed: 2);
        var mixture = MixtureOver(work.Survival.Draws);
        bool? usedChains = null;
        Refine(work.Survival, 2 * tolerance.Effective, _ =>
        {
            // RMSTs are kept as the sample grows, unless a fallback has replaced its draws.
            if (usedChains != work.Survival.UsedChains)
                work.Rmst.Reset(models.DoseCount);
            usedChains = work.Survival.UsedChains;
            return summaries.Rmst(mixture, work.Rmst, rmstDoses);
        });
    }

    private SurvivalMixture MixtureOver(Draws survival) =>
        new(models, survival, work.ToxicityPool, work.ResponsePool, summaries.Law);

    private bool TryWeighTogether()
    {
        var coupling = new Coupling(models, tying, [.. summaries.BiomarkerMeans], withSurvival);
        List<Part> parts = [new(work.Toxicity, work.ToxicityPool), new(work.Response, work.ResponsePool)];
        if (biomarkerIsTied)
            parts.Add(new(work.Emax, work.EmaxPool));
        if (withSurvival)
            parts.Add(new(work.Survival, work.SurvivalPool));

        // A small first pass shows whether this will work before much is spent on it.
        double effective = Math.Min(2.5 * tolerance.Effective, ProbeEffective);
        while (true)
        {
            WeighTogether(parts, coupling, effective);
            bool survivalIsPoor = withSurvival && work.Survival.Draws.Efficiency < PoorCoupling;
            if (work.ToxicityPool.Efficiency < PoorCoupling || survivalIsPoor)
                return false;

            worstExcess = SummarisePools();
            bool isAtLimit = 1.5 * effective >= tolerance.MostDraws || parts.Exists(part => !part.Sampler.CanGrow);
            if (worstExcess <= 1 || isAtLimit)
                return true;
            effective *= Math.Clamp(1.2 * worstExcess * worstExcess, 1.5, 40);
        }
    }

    private void WeighTogether(List<Part> parts, Coupling coupling, double effective)
    {
        int rows = (int)Math.Min(1.5 * effective, tolerance.MostDraws) / LaneMath.LaneCount;
        foreach (var (index, (sampler, pool)) in parts.Index())
        {
            sampler.Reach(effective);
            sampler.Draws.ResampleInto(pool, rows, seed: (ulong)index + 1);
        }

        var logWeights = work.ToxicityPool.LogWeights;
        for (int row = 0; row < rows; row++)
        {
            logWeights[row] = coupling.LogWeight(
                biomarkerIsTied ? work.EmaxPool[row] : [],
                work.ToxicityPool[row],
                work.ResponsePool[row],
                withSurvival ? work.SurvivalPool[row] : []
            );
        }

        foreach (var (sampler, pool) in parts)
        {
            logWeights.CopyTo(pool.LogWeights);
            pool.Normalise();

            // Resampling is systematic, so only the weights' unevenness adds to the error of the model's own sample.
            double ownError = pool.Count / sampler.Draws.Effective;
            double unevenness = 1 - pool.Efficiency;
            pool.ErrorScale = Math.Sqrt(Math.Max(1, ownError + unevenness));
        }
    }

    private void Impute(double biomarkerSpread)
    {
        var chains = new ImputationChains(models, patients, withSurvival, work, RoughlyFilled);
        for (int steps = tolerance.FirstImputations; ; steps *= 2)
        {
            chains.Reach(steps);
            worstExcess = SummarisePools();
            if (tolerance.ImputationsSuffice(steps, models.DoseCount, worstExcess))
                return;
        }

        Observation RoughlyFilled(Observation patient, double forToxicity, double forResponse, double normal)
        {
            float drawn = (float)(summaries.BiomarkerMeans[patient.Dose] + biomarkerSpread * normal);
            patient = patient with { Biomarker = patient.Biomarker ?? drawn };
            if (!withSurvival || patient.LogTime is null)
                return patient;

            var (toxicity, response) = summaries.RatesAt(patient.Dose);
            return patient with
            {
                Toxicity = patient.Toxicity ?? forToxicity < toxicity,
                Response = patient.Response ?? forResponse < response,
            };
        }
    }

    private double SummarisePools()
    {
        double excess = biomarkerIsTied ? summaries.Biomarker(work.EmaxPool) : 0;
        excess = Math.Max(excess, summaries.Toxicity(work.ToxicityPool));
        excess = Math.Max(excess, summaries.Response(work.ResponsePool));
        if (!withSurvival)
            return excess;

        work.Rmst.Reset(models.DoseCount);
        return Math.Max(excess, summaries.Rmst(MixtureOver(work.SurvivalPool), work.Rmst, rmstDoses));
    }

    /// <summary>
    /// One model's sampler, and the equally weighted copy of its draws that is paired with the others'.
    /// </summary>
    private sealed record Part(Sampler Sampler, Draws Pool);
}
