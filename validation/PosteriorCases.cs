using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Models;
using Posology.Studies;

namespace Posology.Validation;

/// <summary>The largest absolute gap in each kind of figure.</summary>
internal sealed record Gaps(double Probability, double Rate, double Biomarker, double Rmst)
{
    public static Gaps Allowed(Precision precision) =>
        precision == Precision.Full ? new(0.02, 0.01, 0.04, 0.15) : new(0.05, 0.02, 0.08, 0.30);

    /// <summary>
    /// Between two analyses in CSV, over the columns of the first. A figure that only one of them has is an infinite
    /// gap.
    /// </summary>
    public static Gaps Between(string expected, string actual)
    {
        var gaps = Repository
            .Rows(expected.Split('\n'))
            .Zip(Repository.Rows(actual.Split('\n')))
            .SelectMany(rows =>
                rows.First.Select(cell =>
                    (
                        Column: cell.Key,
                        Gap: cell.Value == rows.Second[cell.Key]
                            ? 0
                            : Math.Abs(
                                Repository.Number(cell.Value) - Repository.Number(rows.Second[cell.Key])
                                    ?? double.PositiveInfinity
                            )
                    )
                )
            )
            .ToList();
        return new(
            Largest("_probability", "patients"),
            Largest("toxicity_mean", "response_mean"),
            Largest("biomarker_mean"),
            Largest("rmst_mean")
        );

        double Largest(params string[] endings) =>
            gaps.Where(gap => endings.Any(ending => gap.Column.EndsWith(ending, StringComparison.Ordinal)))
                .Max(gap => gap.Gap);
    }

    public bool IsWithin(Gaps bound) =>
        Probability <= bound.Probability && Rate <= bound.Rate && Biomarker <= bound.Biomarker && Rmst <= bound.Rmst;

    public Gaps Max(Gaps other) =>
        new(
            Math.Max(Probability, other.Probability),
            Math.Max(Rate, other.Rate),
            Math.Max(Biomarker, other.Biomarker),
            Math.Max(Rmst, other.Rmst)
        );
}

/// <summary>Synthetic data sets whose posteriors JAGS has computed.</summary>
internal static class PosteriorCases
{
    public const string Focus = ".focus.csv";
    public const string Robust = ".robust.csv";
    private const string Ending = ".expected.csv";
    private const string Folder = "validation/data/posterior";

    public static IEnumerable<string> Names => NamesOf(Ending);

    public static IEnumerable<string> NamesOf(string ending) =>
        Directory
            .GetFiles(Repository.PathOf(Folder), "*" + ending)
            .Select(path => Path.GetFileName(path)[..^ending.Length])
            .Order(StringComparer.Ordinal);

    public static string PathOf(string name, string ending) => Repository.PathOf($"{Folder}/{name}{ending}");

    public static string Expected(string name) => File.ReadAllText(PathOf(name, Ending));

    public static Gaps GapsOf(string name, Precision precision) =>
        Gaps.Between(Expected(name), Analysed(name, Repository.Study(PathOf(name, ".toml")), precision));

    public static Gaps FocusGaps(string name, Precision precision)
    {
        var source = Repository.Study(PathOf(name, ".toml")).Source;
        var study = Study.Create(source.With("design", new[] { Settings.Empty.With("kind", "focus") }));
        return Gaps.Between(File.ReadAllText(PathOf(name, Focus)), Analysed(name, study, precision));
    }

    public static Gaps RobustGaps(string name, Precision precision)
    {
        var source = Repository.Study(PathOf(name, ".toml")).Source;
        var study = Study.Create(source.With("design.0.rules", "robust").With("model.dose_scale", "log"));
        return Gaps.Between(File.ReadAllText(PathOf(name, Robust)), Analysed(name, study, precision));
    }

    private static string Analysed(string name, Study study, Precision precision) =>
        AnalysisExport.ToCsv(
            study.Analyze(PatientFile.Load(PathOf(name, ".csv"), study).Patients, precision: precision)
        );
}
