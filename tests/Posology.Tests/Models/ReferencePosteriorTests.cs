using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Models;

namespace Posology.Tests.Models;

public sealed class ReferencePosteriorTests : Scratch
{
    public static TheoryData<string> Cases => [.. PosteriorCases.Names];

    public static TheoryData<string> RobustCases => [.. PosteriorCases.NamesOf(PosteriorCases.Robust)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void AnalyzeMatchesJags(string name)
    {
        foreach (var precision in Enum.GetValues<Precision>())
        {
            string output = Run(
                    "analyze",
                    PosteriorCases.PathOf(name, ".toml"),
                    PosteriorCases.PathOf(name, ".csv"),
                    "--format",
                    "csv",
                    "--precision",
                    Names.Of(precision)
                )
                .Succeeded();
            var gaps = Gaps.Between(PosteriorCases.Expected(name), output);
            Assert.True(gaps.IsWithin(Gaps.Allowed(precision)), $"{precision}: {gaps}");
            Assert.StartsWith(
                PosteriorCases.Expected("typical").Split('\n')[0] + ",",
                output,
                StringComparison.Ordinal
            );
            Assert.EndsWith(",events,rmst_lower,rmst_upper", output.Split('\n')[0], StringComparison.Ordinal);
        }
    }

    [Theory]
    [MemberData(nameof(RobustCases))]
    public void TheRobustModelsMatchJags(string name)
    {
        foreach (var precision in Enum.GetValues<Precision>())
        {
            var gaps = PosteriorCases.RobustGaps(name, precision);
            Assert.True(gaps.IsWithin(Gaps.Allowed(precision)), $"{precision}: {gaps}");
        }
    }

    [Fact]
    public void ErrorsAreHonestAboutTheGapBetweenPrecisions()
    {
        Effort.SkipUnlessFull();
        var distances = (
            from name in PosteriorCases.Names
            let study = Repository.Study(PosteriorCases.PathOf(name, ".toml"))
            let patients = PatientFile.Load(PosteriorCases.PathOf(name, ".csv"), study).Patients
            from pair in study
                .Analyze(patients)
                .Checks.Zip(study.Analyze(patients, precision: Precision.Simulation).Checks)
            where pair.Second.Probability.Error > 0.003
            select Math.Abs(pair.First.Probability.Value - pair.Second.Probability.Value)
                / pair.Second.Probability.Error
        ).ToList();
        Assert.True(distances.Count > 150);
        Assert.InRange(distances.Count(distance => distance > 2), 0, 0.05 * distances.Count);
        Assert.InRange(distances.Average(), 0.1, 0.8);
    }

    [Fact]
    public void NeitherRowOrderNorUnitsChangeAFigure()
    {
        var patients = PatientFile.Load(PosteriorCases.PathOf("typical", ".csv"), StudyOf()).Patients;
        string plain = AnalysisExport.ToCsv(StudyOf().Analyze(patients));
        Assert.Equal(plain, AnalysisExport.ToCsv(StudyOf().Analyze(patients.Reverse())));

        var converted = Study.Create(
            Settings
                .Empty.With("doses", Paper.Doses.Select(dose => dose * 73.1))
                .With("time_unit", "years")
                .With("biomarker.centre", 100)
                .With("biomarker.scale", 20)
                .With("biomarker.direction", "lower")
        );
        var before = StudyOf().Analyze(patients);
        var after = converted.Analyze(
            patients.Select(patient =>
                patient with
                {
                    Time = patient.Time / 12,
                    Biomarker = 100 - 20 * patient.Biomarker,
                }
            )
        );
        Assert.All(before.Checks.Zip(after.Checks), pair =>
            Assert.Equal(pair.First.Probability.Value, pair.Second.Probability.Value, 1e-3)
        );
        Assert.All(before.Doses.Zip(after.Doses), pair =>
            Assert.Equal(100 - 20 * pair.First.BiomarkerMean!.Value.Value, pair.Second.BiomarkerMean!.Value.Value, 0.01)
        );
        Assert.All(before.Doses.Zip(after.Doses), pair =>
            Assert.Equal(pair.First.RmstMean!.Value.Value / 12, pair.Second.RmstMean!.Value.Value, 1e-3)
        );
    }

    [Theory]
    [InlineData("1N")]
    [InlineData("1TTT")]
    [InlineData("1???")]
    [InlineData("3EEE 6BBB")]
    public void TheSparsestDataStillGiveProbabilities(string cohorts)
    {
        foreach (string rules in new[] { "standard", "published" })
        {
            foreach (bool died in new[] { true, false })
            {
                var analysis = StudyOf($"rules = \"{rules}\"")
                    .Analyze(
                        Patients(cohorts).Select(patient => patient with { Event = died && patient.Time is not null }),
                        precision: Precision.Simulation
                    );
                Assert.All(analysis.Checks, check => Assert.InRange(check.Probability.Value, 0, 1));
                Assert.All(analysis.Doses, dose => Assert.InRange(dose.RmstMean?.Value ?? 6, 0, 12.01));
            }
        }
    }

    [Fact]
    public void ABiomarkerFarFromThePriorsNamesTheSettings() =>
        Assert.Contains(
            "centre, scale or log",
            Assert.Single(
                StudyOf().Analyze(Patients("1NNN 2NEN", 400, 900), precision: Precision.Simulation).Warnings,
                warning => warning.Contains("biomarker", StringComparison.Ordinal)
            ),
            StringComparison.Ordinal
        );

    // Leukaemia remission times from Freireich and others (1963), the 6-mercaptopurine arm.
    [Fact]
    public void KaplanMeierMatchesTheTextbookCurve()
    {
        int[] events = [6, 6, 6, 7, 10, 13, 16, 22, 23];
        int[] censored = [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35];
        var curve = KaplanMeier.Of(
            [
                .. events.Select(time => new Patient(0) { Time = time, Event = true }),
                .. censored.Select(time => new Patient(0) { Time = time }),
            ],
            0
        )!;
        Assert.Equal(
            [0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448],
            curve.Steps.Select(step => Math.Round(step.Survival, 3))
        );
        Assert.Equal(23, curve.Median);
        Assert.Equal(23.29, curve.Rmst(35), 0.005);
    }
}
