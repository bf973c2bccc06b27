using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models;

/// <summary>One fit of the Emax, toxicity and response models, and of survival if asked, drawing until the errors are small enough.</summary>
internal sealed class JointFit(OutcomeModels models, Observation[] patients, bool withSurvival, Tolerance tolerance, Workspace work, bool detailed)
{
    private const int CurveSteps = 24;

    private readonly Summary[] biomarker = new Summary[models.DoseCount], toxicity = new Summary[models.DoseCount], response = new Summary[models.DoseCount];
    private readonly Summary?[] rmst = new Summary?[models.DoseCount];
    private readonly float[] biomarkerMeans = new float[models.DoseCount];
    private readonly List<Sampler> started = [];
    private DoseSet followed;
    private SurvivalMixture? mixture;
    private Draws survivalDraws = work.Survival.Draws;
    private double worstExcess;

    private ModelSettings Settings => models.Settings;
    private Limits Limits => models.Protocol.Limits;

    public JointPosterior Run()
    {
        var tying = Array.FindAll(patients, patient => Coupling.Ties(patient, withSurvival));
        bool coupled = tying.Length > 0 || Math.Abs(Settings.InterceptCorrelation) > PriorCorrelation.Mild;
        tolerance = tolerance.For(patients.Length, coupled);
        if (Settings.UsesBiomarker)
        {
            Start(work.Emax, new EmaxTarget(models, patients));
            Refine(work.Emax, tolerance.Effective * 2 / 3, SummariseBiomarker);
        }

        Start(work.Toxicity, BinaryModel.Toxicity(models).Target(patients, biomarkerMeans)).Reach(tolerance.Effective);
        Start(work.Response, BinaryModel.Response(models).Target(patients, biomarkerMeans)).Reach(tolerance.Effective);
        if (!coupled && Settings.InterceptCorrelation != 0)
            PriorCorrelation.Exchange(Settings.InterceptCorrelation, work.Toxicity, Settings.Toxicity.Intercept, work.Response, Settings.Response.Intercept);
        Refine(work.Toxicity, 0, SummariseToxicity);
        Refine(work.Response, 0, SummariseResponse);

        if (withSurvival) StartSurvival();
        if (coupled) FitTogether(new(models, tying, [.. biomarkerMeans], !followed.IsEmpty));
        else if (!followed.IsEmpty) FitSurvivalApart();
        return new(biomarker, toxicity, response, rmst)
        {
            SurvivalAtTime = Settings.SurvivalTime is { } time ? ByFollowedDose<Estimate?>(dose => SurvivalAt(dose, time)) : [],
            SurvivalCurves = detailed ? ByFollowedDose<double[]?>(Curve) : [],
            UsedChains = started.Exists(sampler => sampler.UsedChains),
            IsImprecise = worstExcess > 1.5,
        };
    }

    private Sampler Start(Sampler sampler, PosteriorTarget target)
    {
        sampler.Start(target, tolerance.MostDraws);
        started.Add(sampler);
        return sampler;
    }

    /// <param name="sampler">The model's sampler.</param>
    /// <param name="effective">The effective sample size to start from.</param>
    /// <param name="summarise">Summarises the draws and returns the largest error as a multiple of its bound.</param>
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

    private void StartSurvival()
    {
        var emax = work.Emax.Draws;
        double spread = Array.Exists(patients, patient => patient.Biomarker is null) ? Math.Min(emax.Mean(emax.Column(models.DoseCount)).Value, 100) : 0;
        var target = new SurvivalTarget(Settings.Survival, models.DoseCount, patients,
            patient => Completions.Of(patient, biomarkerMeans[patient.Dose], 1.1 * spread, toxicity[patient.Dose].Mean.Value, response[patient.Dose].Mean.Value));
        followed = target.Followed;
        if (!followed.IsEmpty) Start(work.Survival, target);
    }

    private void FitSurvivalApart()
    {
        work.Toxicity.Draws.ResampleInto(work.ToxicityPool, tolerance.PoolRows, seed: 1);
        work.Response.Draws.ResampleInto(work.ResponsePool, tolerance.PoolRows, seed: 2);
        mixture = new(models, survivalDraws, work.ToxicityPool, work.ResponsePool, biomarkerMeans);
        work.Rmst.Reset(models.DoseCount);
        bool usedChains = false;
        Refine(work.Survival, 2 * tolerance.Effective, _ =>
        {
            // A fallback replaces the draws, so the RMSTs kept for them go too.
            if (usedChains != work.Survival.UsedChains) work.Rmst.Reset(models.DoseCount);
            usedChains = work.Survival.UsedChains;
            return SummariseRmst(mixture);
        });
    }

    private void FitTogether(Coupling coupling)
    {
        bool biomarkerIsTied = Array.Exists(patients, patient => patient.Biomarker is null);
        List<(Sampler Sampler, Draws Pool)> parts = [(work.Toxicity, work.ToxicityPool), (work.Response, work.ResponsePool)];
        if (biomarkerIsTied) parts.Add((work.Emax, work.EmaxPool));
        if (!followed.IsEmpty) parts.Add((work.Survival, survivalDraws = work.SurvivalPool));
        mixture = new(models, survivalDraws, work.ToxicityPool, work.ResponsePool, biomarkerMeans);

        for (double effective = 2.5 * tolerance.Effective; ;)
        {
            int rows = (int)Math.Min(1.5 * effective, tolerance.MostDraws) / LaneMath.LaneCount;
            for (int k = 0; k < parts.Count; k++)
            {
                parts[k].Sampler.Reach(effective);
                parts[k].Sampler.Draws.ResampleInto(parts[k].Pool, rows, seed: (ulong)k + 1);
            }

            var logWeights = work.ToxicityPool.LogWeights;
            for (int row = 0; row < rows; row++)
                logWeights[row] = coupling.LogWeight(biomarkerIsTied ? work.EmaxPool[row] : [], work.ToxicityPool[row], work.ResponsePool[row], followed.IsEmpty ? [] : survivalDraws[row]);
            foreach (var (sampler, pool) in parts)
            {
                logWeights.CopyTo(pool.LogWeights);
                pool.Normalise();

                // Resampling is systematic, so only the weights' unevenness adds to the error that the model's own sample has.
                pool.ErrorScale = Math.Sqrt(Math.Max(1, pool.Count / sampler.Draws.Effective + 1 - pool.Effective / pool.Count));
            }

            work.Rmst.Reset(models.DoseCount);
            double excess = biomarkerIsTied ? SummariseBiomarker(work.EmaxPool) : 0;
            excess = Math.Max(excess, Math.Max(SummariseToxicity(work.ToxicityPool), SummariseResponse(work.ResponsePool)));
            excess = Math.Max(excess, followed.IsEmpty ? 0 : SummariseRmst(mixture));
            worstExcess = excess;
            if (excess <= 1 || 1.5 * effective >= tolerance.MostDraws || parts.Exists(part => !part.Sampler.CanGrow)) return;
            effective *= Math.Clamp(1.2 * excess * excess, 1.5, 8);
        }
    }

    private double SummariseBiomarker(Draws draws)
    {
        double worst = 0;
        for (int dose = 0; dose < biomarker.Length; dose++)
        {
            var means = draws.Column(dose);
            biomarker[dose] = new(draws.Mean(means), default, detailed ? draws.Interval(means) : null);
            biomarkerMeans[dose] = (float)biomarker[dose].Mean.Value;
            worst = Math.Max(worst, Excess(biomarker[dose], tolerance.Biomarker, tolerance.Probability));
        }

        return worst;
    }

    private double SummariseToxicity(Draws draws) => SummariseRates(draws, toxicity, Limits.MaxToxicity, limitIsUpper: true);

    private double SummariseResponse(Draws draws) => SummariseRates(draws, response, Limits.MinResponse, limitIsUpper: false);

    private double SummariseRates(Draws draws, Summary[] summaries, double limit, bool limitIsUpper)
    {
        double worst = 0;
        for (int dose = 0; dose < summaries.Length; dose++)
        {
            var rates = BinaryModel.Probabilities(draws, BinaryModel.At(models.ScaledDoses[dose], biomarkerMeans[dose]));
            summaries[dose] = new(draws.Mean(rates), limitIsUpper ? draws.Above(rates, limit) : draws.Below(rates, limit), detailed ? draws.Interval(rates) : null);
            worst = Math.Max(worst, Excess(summaries[dose], tolerance.Rate, tolerance.Probability));
        }

        return worst;
    }

    private double SummariseRmst(SurvivalMixture from)
    {
        from.ExtendRmst(work.Rmst, followed);
        double worst = 0;
        foreach (int dose in followed)
        {
            var times = work.Rmst.Column(dose);
            var summary = new Summary(survivalDraws.Mean(times), survivalDraws.Below(times, Limits.MinRmst), detailed ? survivalDraws.Interval(times) : null);
            (rmst[dose], worst) = (summary, Math.Max(worst, Excess(summary, tolerance.RmstMonths / models.Protocol.MonthsPerUnit, tolerance.RmstProbability)));
        }

        return worst;
    }

    // A figure that is not a number would pass every cutoff, so it must never leave the fit.
    private static double Excess(Summary summary, double meanBound, double probabilityBound) => double.IsFinite(summary.Mean.Value + summary.Mean.Error + summary.BeyondLimit.Error)
        ? Math.Max(summary.Mean.Error / meanBound, summary.BeyondLimit.Error / probabilityBound)
        : throw new Configuration.InvalidInputException("the models cannot be fitted to these data with these priors; check dose_reference under [model], and centre and scale under [biomarker].");

    private Estimate SurvivalAt(int dose, double time) => survivalDraws.Mean(mixture!.SurvivalAt(dose, time));

    private double[] Curve(int dose) => [1, .. Enumerable.Range(1, CurveSteps).Select(step => SurvivalAt(dose, Limits.RmstHorizon * step / CurveSteps).Value)];

    private T?[] ByFollowedDose<T>(Func<int, T> compute) => [.. Enumerable.Range(0, models.DoseCount).Select(dose => followed.Contains(dose) ? compute(dose) : default)];
}
