using System.Runtime.Intrinsics;
using Posology.Files.Patients;
using Posology.Models;
using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;

namespace Posology.Tests.Numerics;

public sealed class SamplerTests
{
    [Fact]
    public void PoorWeightsHandOverToChainsThatFindTheAnswer()
    {
        var sampler = new Sampler();
        sampler.Start(new Ring(), 1 << 15);
        sampler.Reach(3000);

        // Around a ring of radius 3, each half-plane has half the mass and Pr(x < 1.5) is two thirds.
        Assert.True(sampler.UsedChains);
        Assert.Equal(2.0 / 3, sampler.Draws.Below(sampler.Draws.Column(0), 1.5).Value, 0.04);
        Assert.Equal(3, sampler.Draws.Mean(sampler.Draws.Column(1)).Value, 0.002);
    }

    [Theory]
    [InlineData("typical")]
    [InlineData("no-deaths-at-one-dose")]
    [InlineData("few-patients")]
    public void ChainsAndImportanceSamplingAgreeOnEveryModel(string name)
    {
        var study = Repository.Study(PosteriorCases.PathOf(name, ".toml"));
        var models = study.BuiltIn(null).Models;
        var patients = Observation.From(
            [.. PatientFile.Load(PosteriorCases.PathOf(name, ".csv"), study).Patients],
            models.Settings.Clock,
            study.Protocol.Biomarker.ToModel
        );
        (PosteriorTarget Target, int[] Columns)[] targets =
        [
            (new EmaxTarget(models, patients), [0, 2, 5, 6]),
            (BinaryModel.Toxicity(models).Target(patients, new float[6]), [0, 1, 3]),
            (new SurvivalTarget(models.Settings.Survival, 6, patients, fill: null), [0, 1, 2, 3, 5, 7]),
        ];
        foreach (var (target, columns) in targets)
        {
            Sampler direct = new();
            Sampler chains = new();
            foreach (var sampler in new[] { direct, chains })
            {
                sampler.Start(target, 1 << 16);
                sampler.Reach(4000);
            }

            chains.FallBack();
            chains.Reach(4000);
            foreach (int column in columns)
            {
                double mean = direct.Draws.Mean(direct.Draws.Column(column)).Value;
                Assert.Equal(
                    direct.Draws.Below(direct.Draws.Column(column), mean).Value,
                    chains.Draws.Below(chains.Draws.Column(column), mean).Value,
                    0.035
                );
            }
        }
    }

    /// <summary>A thin ring, which no single-peaked proposal can cover.</summary>
    private sealed class Ring : PosteriorTarget
    {
        public Ring() => (Fitted, Width) = (2, 2);

        public override (double Centre, double Spread) Guess(int coordinate) => (0.3, 3);

        public override void AddLogDensities(
            DrawBlock coordinates,
            DrawBlock parameters,
            Span<Vector256<float>> densities
        )
        {
            for (int row = 0; row < densities.Length; row++)
            {
                parameters[row, 0] = coordinates[row, 0];
                parameters[row, 1] = Vector256.Hypot(coordinates[row, 0], coordinates[row, 1]);
                var gap = (parameters[row, 1] - Vector256.Create(3f)) / 0.02f;
                densities[row] += gap * gap * -0.5f;
            }
        }
    }
}
