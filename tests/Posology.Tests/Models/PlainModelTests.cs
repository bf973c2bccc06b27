using MathNet.Numerics.Distributions;
using Posology.Designs;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;

namespace Posology.Tests.Models;

/// <summary>
/// Each kernel against its plain twin. A random walk on the plain model shares nothing with the kernels but the priors'
/// values, and must arrive at the same figures.
/// </summary>
public sealed class PlainModelTests
{
    private const double Horizon = 24;
    private static readonly double[] Scaled = [0.85 / 3, 2 * 0.85 / 3, 0.85];

    private static readonly Patient[] Treated =
    [
        .. new SyntheticArms("shape = 1.2, mediation = { toxicity = 0.8, response = 0.8, survival = -0.4 }")
            .Draw(perDose: 15, number: 0)
            .Select(patient => patient with { Biomarker = patient.Biomarker - 4 }),
    ];

    [Fact]
    public void TheEmaxKernelIsItsPlainModel()
    {
        var (analysis, settings) = Analyse("model.emax.half_dose = { shape = 2, rate = 4 }");
        var draws = Walk([0, 1, 0.5, 1, 1], values =>
        {
            var model = Emax(values);
            return values[1..].Min() <= 0
                ? double.NegativeInfinity
                : model.LogPrior(settings.Emax)
                    + Treated.Sum(patient => model.LogLikelihood(Scaled[patient.DoseIndex], Marker(patient)));
        });
        foreach (var (dose, fitted) in analysis.Doses.Index())
            Assert.Equal(
                draws.Average(values => Emax(values).Mean(Scaled[dose])),
                fitted.BiomarkerMean!.Value.Value,
                0.02
            );

        static PlainEmaxModel Emax(double[] values) => new(values[0], values[1], values[2], values[3], values[4]);
    }

    [Fact]
    public void TheMarginalToxicityKernelIsItsPlainModel()
    {
        var (analysis, settings) = Analyse("rules = \"robust\"");
        var draws = Walk([-2, 1], values =>
        {
            var model = new PlainLogisticModel(values[0], values[1], 0, 0);
            return model.LogPrior(settings.MarginalToxicity) + LogLikelihood(model, patient => patient.Toxicity);
        });
        foreach (var (dose, fitted) in analysis.Doses.Index())
        {
            double tooToxic = Share(draws, values =>
                new PlainLogisticModel(values[0], values[1], 0, 0).Rate(Scaled[dose], 0) >= 0.3
            );
            Assert.Equal(tooToxic, fitted.MarginalOverdoseProbability.Value, 0.02);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("rules = \"robust\"\nmodel.biomarker_units = \"declared\"")]
    public void TheRateAndSurvivalKernelsAreTheirPlainModels(string design)
    {
        var (analysis, settings) = Analyse(design);
        var early = Walk([-2, 0, 0, 0, 0, 0, 0], values => EarlyLogPosterior(values, settings));
        var late = Walk([1.2, 0, 0, 0, -2, -2, -2], values => SurvivalLogPosterior(Survival(values), settings));
        var paired = early.Zip(late).Where((_, index) => index % 4 == 0).ToList();
        double reference = settings.Clock.Reference;
        foreach (var (dose, fitted) in analysis.Doses.Index())
        {
            double x = Scaled[dose];
            var markers = Markers(dose, fitted, settings);
            double[] toxicity = [.. early.Select(values => Over(markers, marker => Toxicity(values).Rate(x, marker)))];
            double[] response =
            [
                .. early.Select(values => Over(markers, marker => Response(values, settings).Rate(x, marker))),
            ];
            double[] rmst =
            [
                .. paired.Select(pair =>
                    reference
                    * Over(markers, marker =>
                        Survival(pair.Second)
                            .Rmst(
                                dose,
                                x,
                                marker,
                                Toxicity(pair.First),
                                Response(pair.First, settings),
                                Horizon / reference
                            )
                    )
                ),
            ];

            Assert.Equal(toxicity.Average(), fitted.ToxicityMean.Value, 0.01);
            Assert.Equal(response.Average(), fitted.ResponseMean.Value, 0.01);
            Assert.Equal(Share(response, rate => rate <= 0.2), fitted.LowResponseProbability.Value, 0.03);
            Assert.Equal(rmst.Average(), fitted.RmstMean!.Value.Value, 0.2);
            var (lower, upper) = fitted.RmstInterval!.Value;
            Assert.Equal(0.95, Share(rmst, time => time >= lower && time <= upper), 0.02);
        }
    }

    private static (Analysis, ModelSettings) Analyse(string design)
    {
        var study = StudyFile.Parse($"doses = [1, 2, 3]\nlimits.rmst_horizon = {Horizon}\n[[design]]\n{design}");
        return (study.Analyze(Treated), study.BuiltIn(null).Models.Settings);
    }

    private static double Marker(Patient patient) => patient.Biomarker.GetValueOrDefault();

    // Positive slopes are walked in logs.
    private static PlainLogisticModel Toxicity(double[] values) =>
        new(values[0], Math.Exp(values[1]), 0, Math.Exp(values[2]));

    private static PlainLogisticModel Response(double[] values, ModelSettings settings) =>
        settings.Response.PositiveSlopes
            ? new(values[3], Math.Exp(values[4]), values[5], Math.Exp(values[6]))
            : new(values[3], values[4], values[5], values[6]);

    private static PlainSurvivalModel Survival(double[] values) =>
        new(values[0], values[1], values[2], values[3], values[4..]);

    private static double EarlyLogPosterior(double[] values, ModelSettings settings)
    {
        var toxicity = Toxicity(values);
        var response = Response(values, settings);
        double logJacobian = values[1] + values[2] + (settings.Response.PositiveSlopes ? values[4] + values[6] : 0);
        return logJacobian
            + toxicity.LogPrior(settings.Toxicity)
            + response.LogPrior(settings, toxicity)
            + LogLikelihood(toxicity, patient => patient.Toxicity)
            + LogLikelihood(response, patient => patient.Response);
    }

    private static double LogLikelihood(PlainLogisticModel model, Func<Patient, bool?> outcome) =>
        Treated.Sum(patient =>
            Math.Log(model.Chance(outcome(patient) == true, Scaled[patient.DoseIndex], Marker(patient)))
        );

    private static double SurvivalLogPosterior(PlainSurvivalModel model, ModelSettings settings) =>
        model.LogPrior(settings.Survival)
        + Treated.Sum(patient =>
        {
            double time = patient.Time.GetValueOrDefault();
            var course = new PatientCourse(patient.Toxicity == true, patient.Response == true, Marker(patient));
            bool isEvent = patient.Event && time <= settings.Clock.CensorAt;
            return model.LogLikelihood(
                patient.DoseIndex,
                course,
                Math.Min(time, settings.Clock.CensorAt) / settings.Clock.Reference,
                isEvent
            );
        });

    /// <summary>The biomarkers that the manual says a dose's figures are taken over, with their weights.</summary>
    private static (double Value, double Weight)[] Markers(int dose, DoseAnalysis fitted, ModelSettings settings)
    {
        double curve = fitted.BiomarkerMean!.Value.Value;
        if (settings.Estimates == Estimates.AtMeanBiomarker)
            return [(curve, 1)];

        var byDose = Treated.ToLookup(patient => patient.DoseIndex, Marker);
        double squares = byDose.Sum(values => values.Sum(value => Math.Pow(value - values.Average(), 2)));
        double spread = Math.Sqrt(squares / (Treated.Length - byDose.Count));
        double centre = byDose[dose].Append(curve).Average();
        return [.. Enumerable.Range(-4, 9).Select(z => (centre + spread * z, Normal.PDF(0, 1, z)))];
    }

    private static double Over((double Value, double Weight)[] markers, Func<double, double> figure) =>
        markers.Sum(marker => marker.Weight * figure(marker.Value));

    private static double Share<T>(IReadOnlyCollection<T> draws, Func<T, bool> holds) =>
        (double)draws.Count(holds) / draws.Count;

    /// <summary>Differential-evolution Metropolis: each chain steps along the difference between two others.</summary>
    private static List<double[]> Walk(double[] start, Func<double[], double> logDensity)
    {
        const int Chains = 40;
        const int WarmUp = 1500;
        const int Sweeps = 7500;
        const int Thinning = 20;
        var random = new Random(1);
        double[][] points =
        [
            .. Enumerable
                .Range(0, Chains)
                .Select(_ => Array.ConvertAll(start, value => value + 0.1 * random.NextDouble())),
        ];
        double[] heights = Array.ConvertAll(points, point => logDensity(point));
        List<double[]> kept = [];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int chain = 0; chain < Chains; chain++)
            {
                double[] from = points[(chain + random.Next(1, Chains)) % Chains];
                double[] to = points[(chain + random.Next(1, Chains)) % Chains];
                double stride = random.NextDouble();
                double[] moved = [.. points[chain].Select((value, k) => value + stride * (to[k] - from[k]))];
                double height = logDensity(moved);
                if (Math.Log(random.NextDouble()) < height - heights[chain])
                    (points[chain], heights[chain]) = (moved, height);
            }

            if (sweep >= WarmUp && sweep % Thinning == 0)
                kept.AddRange(points);
        }

        return kept;
    }
}
