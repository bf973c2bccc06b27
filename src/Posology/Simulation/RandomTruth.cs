using MathNet.Numerics;
using Posology.Configuration;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>One draw of the true curves. Each is a function of a dose's place in the list, from 0 to 1.</summary>
internal sealed class RandomTruth(Protocol protocol, RandomStream random)
{
    private const double HighestRate = 0.9;

    private readonly double[] places = [.. protocol.Doses.Select((_, dose) => dose / (protocol.DoseCount - 1.0))];

    public (Truth Truth, DoseTruth[] Doses) Draw(Truth shared, Settings stated)
    {
        double onset = Between(-0.2, 0.9);
        double steepness = Between(3, 12);
        double[] activity = Curve(place => SpecialFunctions.Logistic(steepness * (place - onset)));
        double[] biomarker = Biomarker(activity, shared.BiomarkerSd);
        double[] toxicity = Toxicity();
        double[] response = Response(onset, steepness);

        var truth = shared with
        {
            Shape = Unless(stated["shape"] is not null, shared.Shape, Between(0.8, 1.6)),
            ToxicityEffect = Unless(
                Truth.StatesEffect(stated, "toxicity"),
                shared.ToxicityEffect,
                Between(Math.Log(1.2), Math.Log(6))
            ),
            ResponseEffect = Unless(
                Truth.StatesEffect(stated, "response"),
                shared.ResponseEffect,
                Between(Math.Log(0.15), Math.Log(0.6))
            ),
        };
        double[] logRates = LogRates(truth, activity);
        var doses = logRates.Select(
            (logRate, dose) =>
                new DoseTruth(
                    truth,
                    toxicity[dose],
                    response[dose],
                    protocol.Limits.RmstHorizon,
                    rmst: null,
                    Math.Exp(logRate)
                )
                {
                    BiomarkerMean = biomarker[dose],
                }
        );
        return (truth, [.. doses]);

        static double Unless(bool isStated, double given, double drawn) => isStated ? given : drawn;
    }

    private double Between(double low, double high) => low + (high - low) * random.Uniform();

    private bool Happens(double chance) => random.Uniform() < chance;

    private double[] Curve(Func<double, double> at) => Array.ConvertAll(places, place => at(place));

    // It levels off with the drug's activity, keeps rising like an exposure, or says nothing.
    private double[] Biomarker(double[] activity, double sd)
    {
        double rise = Between(0.5, 4) * sd;
        double[] shape = random.Uniform() switch
        {
            < 0.55 => activity,
            < 0.8 => Curve(place => 1.5 * place),
            _ => Curve(_ => 0),
        };
        var scale = protocol.Biomarker;
        double sign = scale.Direction == Direction.Higher ? 1 : -1;
        return Array.ConvertAll(shape, share => scale.Centre + sign * (2 * scale.Scale + rise * share));
    }

    private double[] Toxicity()
    {
        double limit = protocol.Limits.MaxToxicity;
        double lowest = limit * (Happens(0.03) ? Between(1.3, 1.7) : Math.Exp(Between(Math.Log(0.03), Math.Log(0.5))));
        double highest = Math.Max(1.3 * lowest, limit * Between(0.3, 2.3));
        double from = SpecialFunctions.Logit(Math.Min(lowest, HighestRate));
        double to = SpecialFunctions.Logit(Math.Min(highest, HighestRate));
        double bend = Between(0.8, 3);
        return Curve(place => SpecialFunctions.Logistic(from + (to - from) * Math.Pow(place, bend)));
    }

    private double[] Response(double onset, double steepness)
    {
        double limit = protocol.Limits.MinResponse;
        double floor = limit * Between(0.1, 0.5);
        double ceiling = Math.Min(HighestRate, limit * (Happens(0.06) ? Between(0.5, 0.7) : Between(1.5, 3.2)));
        double lag = Between(-0.1, 0.25);
        double fall = Happens(0.2) ? Between(0.2, 0.6) : 0;
        return Curve(place =>
        {
            double reached = SpecialFunctions.Logistic(steepness * (place - onset - lag));
            return floor + (ceiling - floor) * reached * (1 - fall * Math.Pow(place, 3));
        });
    }

    // Beyond what toxicity and response show, a dose may help with its activity, do late harm, or stand out as a peak.
    private double[] LogRates(Truth truth, double[] activity)
    {
        double horizon = protocol.Limits.RmstHorizon;
        double usual = Math.Max(protocol.Limits.MinRmst, horizon / 10);
        double untreated = Math.Min(usual * Between(0.6, 1.7), (usual + horizon) / 2);
        double start = new DoseTruth(truth with { CureFraction = 0 }, 0, 0, horizon, untreated, rate: null).LogRate;
        double benefit = Between(0, 0.7);
        double harm = Happens(0.5) ? Between(0.3, 1.5) : 0;
        double height = Happens(0.3) ? Between(0.4, 1.1) : 0;
        int peak = random.Below(places.Length);

        double[] logRates = new double[places.Length];
        for (int dose = 0; dose < logRates.Length; dose++)
        {
            double ofPeak = height * Math.Exp(-Math.Pow(dose - peak, 2));
            double ofHarm = harm * Math.Pow(places[dose], 2.5);
            logRates[dose] = start - benefit * activity[dose] + ofHarm - ofPeak + 0.1 * random.StandardNormal();
        }

        return logRates;
    }
}
