using CsCheck;
using MathNet.Numerics;
using Posology.Files.Results;
using Posology.Numerics;
using Precision = Posology.Models.Precision;

namespace Posology.Tests.Models;

public sealed class AwkwardDataTests
{
    [Fact]
    public void SimulationPrecisionKeepsItsAllowanceOnRandomData()
    {
        var study = StudyOf();
        var shapes = Gen.Select(
            Gen.Int[2, 6],
            Seeded.OneOf(3, 6, 15),
            Seeded.OneOf(-1.0, 0, 4),
            Seeded.OneOf(-2.0, 0, 2, 5),
            Seeded.OneOf(0, 0.3, 0.7),
            Seeded.OneOf(0, 0.4, 0.9),
            Seeded.OneOf(1.0, 4, 24),
            Gen.ULong
        );
        shapes.Check(Effort.Count(15, 150), shape =>
        {
            var (doses, each, baseline, rise, toxicity, response, followUp, seed) = shape;
            var random = new RandomStream(seed);
            Patient[] patients =
            [
                .. Enumerable
                    .Range(0, doses * each)
                    .Select(k =>
                    {
                        double share = (k / each + 1.0) / doses;
                        bool toxic = random.Uniform() < toxicity * share;
                        bool responds = random.Uniform() < response * share;
                        double time = 5 * Math.Pow(random.Exponential() * (toxic ? 0.2 : 1) * (responds ? 4 : 1), 0.7);
                        return new Patient(k / each)
                        {
                            Biomarker = baseline + rise * share + 0.7 * random.StandardNormal(),
                            Toxicity = toxic,
                            Response = responds,
                            Time = Math.Min(time, followUp),
                            Event = time < followUp,
                        };
                    }),
            ];
            var gaps = Gaps.Between(
                AnalysisExport.ToCsv(study.Analyze(patients)),
                AnalysisExport.ToCsv(study.Analyze(patients, precision: Precision.Simulation))
            );
            Assert.True(gaps.IsWithin(Gaps.Allowed(Precision.Simulation)), $"{gaps}");
        });
    }

    // With no toxicity and every biomarker negative, nothing bounds the biomarker slope, and its log-normal tail is the
    // posterior's.
    [Fact]
    public void AnUnboundedSlopeMatchesWeightedDrawsFromThePrior()
    {
        var study = StudyOf("model.intercept_correlation = 0");
        var patients = Patients("1NNN 2NEN 3NNE", -1, -2, -3);
        var random = new RandomStream(1);
        var top = study.Analyze(patients).Doses[5];
        double total = 0;
        double mean = 0;
        for (int draw = 0; draw < 500_000; draw++)
        {
            var intercept = -2 + Math.Sqrt(10) * random.StandardNormal();
            var byDose = Math.Exp(-0.693 + Math.Sqrt(5) * random.StandardNormal());
            var byBiomarker = Math.Exp(-2.302 + Math.Sqrt(5) * random.StandardNormal());
            double weight = patients.Aggregate(1.0, (product, patient) =>
                product * (1 - Rate(patient.DoseIndex, patient.Biomarker.GetValueOrDefault()))
            );
            total = total + weight;
            mean = mean + weight * Rate(5, top.BiomarkerMean.GetValueOrDefault().Value);

            double Rate(int dose, double biomarker) =>
                SpecialFunctions.Logistic(intercept + byDose * study.Doses[dose] + byBiomarker * biomarker);
        }

        Assert.Equal(mean / total, top.ToxicityMean.Value, 0.003);
    }

    [Theory]
    [InlineData(Outcomes.Biomarker)]
    [InlineData(Outcomes.Toxicity)]
    [InlineData(Outcomes.Response)]
    [InlineData(Outcomes.Survival)]
    public void AWholeColumnMayBePending(Outcomes blank)
    {
        var analysis = StudyOf()
            .Analyze(
                Patients("1NNN 2NEN 3TEN")
                    .Select(patient =>
                        blank switch
                        {
                            Outcomes.Biomarker => patient with { Biomarker = null },
                            Outcomes.Toxicity => patient with { Toxicity = null },
                            Outcomes.Response => patient with { Response = null },
                            _ => patient with { Time = null, Event = false },
                        }
                    ),
                precision: Precision.Simulation
            );
        Assert.All(analysis.Checks, check => Assert.InRange(check.Probability.Value, 0, 1));
        Assert.Equal(blank == Outcomes.Survival, analysis.Doses[0].RmstMean is null);

        // Were a blank read as zero, nine patients with no response would make the response rate surely low.
        if (blank == Outcomes.Response)
            Assert.InRange(analysis.Doses[1].LowResponseProbability.Value, 0.2, 0.7);
    }
}
