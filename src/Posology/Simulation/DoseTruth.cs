using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;
using Posology.Numerics;

namespace Posology.Simulation;

/// <summary>The share of a dose's patients who outlive a time. A median is the time that half outlive.</summary>
internal readonly record struct Landmark(double Time, double Share);

/// <summary>
/// The true law of the outcomes at one dose. Its intercepts and rate are solved to keep the stated rates and survival
/// under any mediation, and when early events cost some responses.
/// </summary>
internal sealed class DoseTruth
{
    private const double HighestRate = 1 - 1e-6;
    private static readonly (double Node, double Weight)[] Grid = NormalGrid.Create(24, 0.25);

    private readonly Truth truth;
    private readonly double horizon;
    private readonly (double Residual, double Weight)[] residuals;
    private readonly double toxicityIntercept;
    private readonly List<Part> parts = [];
    private double responseIntercept;

    /// <param name="truth">The form of the outcomes.</param>
    /// <param name="toxicity">The toxicity rate.</param>
    /// <param name="response">
    /// The response rate. If early events put it out of reach, the dose gets the highest there is.
    /// </param>
    /// <param name="horizon">The RMST's horizon.</param>
    /// <param name="rmst">The RMST, unless the rate or a landmark is given.</param>
    /// <param name="rate">λ, for a patient with the dose's mean biomarker and neither toxicity nor response.</param>
    public DoseTruth(
        Truth truth,
        double toxicity,
        double response,
        double horizon,
        double? rmst,
        double? rate,
        Landmark? landmark = null
    )
    {
        this.truth = truth;
        this.horizon = horizon;
        residuals = truth.Mediation.IsNone
            ? [(0, 1)]
            : [.. Grid.Select(point => (truth.Residual(point.Node), point.Weight))];
        toxicityIntercept = Intercept(toxicity, truth.Mediation.Toxicity);
        Toxicity = toxicity;
        Response = response;
        if (truth.AssessedAt == 0 || response == 0)
            Settle(response);
        else
            Response = SettleForEarlyEvents();

        Both = parts.Where(part => part is { Toxic: true, Responds: true }).Sum(Assessed);
        Rmst = rmst ?? RmstAt(LogRate);

        // Returns the stated response rate, or the highest that early events leave within reach.
        double SettleForEarlyEvents()
        {
            double most = Settle(HighestRate);
            if (most <= response)
                return most;
            Settle(Brent.FindRoot(share => Settle(share) - response, response / 2, HighestRate, 1e-9, 300));
            return response;
        }

        // Takes this share to respond if they live to be assessed, and returns the share who then do.
        double Settle(double wouldRespond)
        {
            responseIntercept = Intercept(wouldRespond, truth.Mediation.Response);
            Divide();
            if (rmst is { } wanted)
                LogRate = Solve(logRate => RmstAt(logRate) / wanted - 1);
            else if (landmark is var (time, share))
                LogRate = Solve(logRate => SurvivalAt(logRate, time) - share);
            else
                LogRate = Math.Log(rate.GetValueOrDefault());
            return parts.Where(part => part.Responds).Sum(Assessed);
        }
    }

    public double BiomarkerMean { get; init; }

    /// <summary>The share of non-responders whose disease has progressed at the early assessment.</summary>
    public double ProgressionShare { get; init; }
    public double Toxicity { get; }
    public double Response { get; }

    /// <summary>The rate of toxicity and response together.</summary>
    public double Both { get; }
    public double LogRate { get; private set; }
    public double Rmst { get; }

    public double ToxicityGiven(double residual) =>
        SpecialFunctions.Logistic(toxicityIntercept + truth.Mediation.Toxicity * residual);

    public double ResponseGiven(double residual, double drift = 0) =>
        SpecialFunctions.Logistic(responseIntercept + truth.Mediation.Response * residual + drift);

    public double Effect(double residual, bool toxic, bool responds) =>
        truth.Mediation.Survival * residual
        + (toxic ? truth.ToxicityEffect : 0)
        + (responds ? truth.ResponseEffect : 0);

    public double Survival(double time) => SurvivalAt(LogRate, time);

    /// <summary>Over all the dose's patients; null if half of them never have the event.</summary>
    public double? Median()
    {
        const double LogSpan = 60;
        bool isReached = Survival(Math.Exp(LogSpan)) < 0.5 && Survival(Math.Exp(-LogSpan)) > 0.5;
        if (!isReached)
            return null;
        return Math.Exp(Brent.FindRoot(logTime => Survival(Math.Exp(logTime)) - 0.5, -LogSpan, LogSpan, 1e-10, 300));
    }

    /// <summary>The share of all patients who would respond, but have their event by this time.</summary>
    public double RespondersLostBy(double time) =>
        parts.Where(part => part.Responds).Sum(part => part.Weight * (1 - truth.Survival(LogRate + part.Effect, time)));

    private static double Solve(Func<double, double> gapAtLogRate) =>
        Brent.FindRoot(gapAtLogRate, -400, 400, 1e-10, 300);

    private double SurvivalAt(double logRate, double time) =>
        parts.Sum(part => part.Weight * truth.Survival(logRate + part.Effect, time));

    private double Assessed(Part part) =>
        truth.AssessedAt == 0 ? part.Weight : part.Weight * truth.Survival(LogRate + part.Effect, truth.AssessedAt);

    private double RmstAt(double logRate) =>
        parts.Sum(part => part.Weight * truth.Rmst(logRate + part.Effect, horizon));

    private void Divide()
    {
        parts.Clear();
        foreach (var (residual, weight) in residuals)
        {
            double toxic = ToxicityGiven(residual);
            double responds = ResponseGiven(residual);
            double both = Joint(toxic, responds);
            Add(1 - toxic - responds + both, hasToxicity: false, hasResponse: false);
            Add(toxic - both, hasToxicity: true, hasResponse: false);
            Add(responds - both, hasToxicity: false, hasResponse: true);
            Add(both, hasToxicity: true, hasResponse: true);

            void Add(double share, bool hasToxicity, bool hasResponse) =>
                parts.Add(new(weight * share, Effect(residual, hasToxicity, hasResponse), hasToxicity, hasResponse));
        }
    }

    private double Intercept(double rate, double slope)
    {
        if (slope == 0 || rate is < 1e-9 or > 1 - 1e-9)
            return SpecialFunctions.Logit(rate);
        return Brent.FindRoot(intercept => MeanRate(intercept) - rate, -1000, 1000, 1e-12, 300);

        double MeanRate(double intercept) =>
            residuals.Sum(point => point.Weight * SpecialFunctions.Logistic(intercept + slope * point.Residual));
    }

    // The bivariate normal's distribution function, by Plackett's integral over the correlation.
    private double Joint(double toxic, double responds)
    {
        if (truth.Correlation == 0 || toxic is <= 0 or >= 1 || responds is <= 0 or >= 1)
            return toxic * responds;
        double h = Normal.InvCDF(0, 1, toxic);
        double k = Normal.InvCDF(0, 1, responds);
        return toxic * responds + GaussLegendreRule.Integrate(DensityAt, 0, truth.Correlation, 20);

        double DensityAt(double r) =>
            Math.Exp(-(h * h - 2 * r * h * k + k * k) / (2 * (1 - r * r))) / (2 * Math.PI * Math.Sqrt(1 - r * r));
    }

    /// <summary>
    /// The patients with one biomarker, toxicity and response, and the effect of those on their log rate.
    /// </summary>
    private sealed record Part(double Weight, double Effect, bool Toxic, bool Responds);
}
