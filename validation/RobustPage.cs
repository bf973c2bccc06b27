using Posology.Configuration;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>The validation page's section on DEMO's robust rules and its model checks.</summary>
internal static class RobustPage
{
    public const string Heading = "## The robust rules";

    // The rules were chosen on other seeds and other scenarios.
    private const long Seed = 12;
    private const int PaperTrials = 2000;
    private const int DataSets = 1000;
    private const int PerDose = 24;

    private static readonly string[] Rules = ["standard", "robust"];

    private static readonly (string Name, string Truth)[] Truths =
    [
        ("Weibull, shape 1.2", "shape = 1.2"),
        ("A falling hazard: shape 0.6", "shape = 0.6"),
        ("A plateau: 30% cured", "shape = 1.2, cure_fraction = 0.3"),
        ("Log-logistic, shape 1.5", "survival = \"log-logistic\""),
        (
            "The biomarker predicts all outcomes",
            "shape = 1.2, mediation = { toxicity = 1, response = 1, survival = -0.5 }"
        ),
    ];

    public static string Write()
    {
        string comparison = Markdown.Table(
            ["Scenarios", "Rules", "Correct %", "Patients", "Overdosed patients", "Overdose selected %"],
            Comparison()
        );
        string intervals = Markdown.Table(
            ["Truth", "Coverage %: standard", "Robust", "Model warnings %: standard", "Robust"],
            Truths.Select(Intervals)
        );
        string falseAlarms = Markdown.Table(["Patients a dose", "False alarms %: standard", "Robust"], FalseAlarms());
        string gaps = Markdown.Table(["Its RMST is higher by", "12 a dose", "24", "48", "96"], Gaps());
        string againstJags = Markdown.Table(
            ["Data set", "Probabilities", "Toxicity and response means", "Biomarker means", "RMST"],
            AgainstJags()
        );
        return $"""
            {Heading}

            Both rule sets meet the same virtual patients, from seed {Seed}. The robust rules were chosen on 800 other random scenarios, with the
            paper's ten in view. The paper's have complete outcomes at every look and {PaperTrials} trials each. The random ones are those of
            [examples/focus.toml](../examples/focus.toml), at 3 patients a month. Standard errors are in brackets.

            {comparison}

            ### Intervals and warnings

            Each row is {DataSets} synthetic data sets of three doses with {PerDose} patients each, followed for 36 months with a horizon of 24. Coverage is
            of the top dose's RMST by its 95% interval. Only the first truth is one that both rule sets' models describe, so only its warnings are false alarms.

            {intervals}

            {falseAlarms}

            ### How large a gap can be found

            Three doses have RMSTs of 12, 12 and more over 24 months, under the first truth. The table gives how often the better dose has the highest
            posterior mean under the robust rules, in the same number of data sets. By chance it would in 33%.

            {gaps}

            ### The robust models' posteriors

            The largest gaps from JAGS with dose on the log scale, at full / simulation precision, with the first section's data sets and allowances.

            {againstJags}

            """;
    }

    private static IEnumerable<string[]> Comparison()
    {
        var paper = Simulate("examples/paper.toml", PaperTrials);
        var random = Simulate("examples/focus.toml", trials: null);
        var scenarios = random.Select(result => result.Cell.Scenario).Distinct();
        return
        [
            .. Rows(paper, new("The paper's ten", [.. paper.Select(result => result.Cell.Scenario).Distinct()])),
            .. ScenarioGroup.OfRandom(scenarios).SelectMany(group => Rows(random, group)),
        ];
    }

    private static IReadOnlyList<OperatingCharacteristics> Simulate(string file, int? trials)
    {
        var designs = Rules.Select(name => Settings.Empty.With("name", name).With("rules", name));
        return Study
            .Create(Repository.Study(file).Source.With("design", designs))
            .Simulate(new() { Trials = trials, Seed = Seed });
    }

    private static IEnumerable<string[]> Rows(IReadOnlyList<OperatingCharacteristics> results, ScenarioGroup group)
    {
        Func<OperatingCharacteristics, Estimate>[] figures =
        [
            result => result.CorrectPercent,
            result => result.MeanPatients,
            result => result.OverdosedPatients,
            result => result.OverdoseSelectionPercent,
        ];
        foreach (var design in results.GroupBy(result => result.Design))
        {
            var byScenario = design.ToDictionary(result => result.Cell.Scenario);
            var means = figures.Select(figure => group.Mean(scenario => figure(byScenario[scenario])));
            yield return [group.Label, design.Key, .. means.Select(Markdown.WithError)];
        }
    }

    private static string[] Intervals((string Name, string Truth) truth)
    {
        var arms = new SyntheticArms(truth.Truth);
        return
        [
            truth.Name,
            .. Rules.Select(rules => $"{arms.Coverage(rules, PerDose, DataSets):0.0}"),
            .. Rules.Select(rules => $"{arms.Warned(rules, PerDose, DataSets):0.0}"),
        ];
    }

    private static IEnumerable<string[]> FalseAlarms()
    {
        var arms = new SyntheticArms(Truths[0].Truth);
        int[] sizes = [6, 12, 96];
        return sizes.Select(size =>
            (string[])[$"{size}", .. Rules.Select(rules => $"{arms.Warned(rules, size, DataSets):0.0}")]
        );
    }

    private static IEnumerable<string[]> Gaps()
    {
        int[] sizes = [12, 24, 48, 96];
        foreach (double gap in new[] { 0.6, 1.2, 2.4, 3.6, 4.8 })
        {
            var arms = new SyntheticArms(Truths[0].Truth, $"12, 12, {12 + gap}");
            var percents = sizes.Select(size => arms.Percent("robust", size, DataSets, TopRanksFirst));
            yield return [$"{gap} months ({gap / 12:0%})", .. percents.Select(percent => $"{percent:0}")];
        }

        static bool TopRanksFirst(Designs.Analysis analysis) =>
            analysis.Doses.MaxBy(dose => dose.RmstMean?.Value) == analysis.Doses[^1];
    }

    private static IEnumerable<string[]> AgainstJags()
    {
        foreach (string name in PosteriorCases.NamesOf(PosteriorCases.Robust))
        {
            var full = PosteriorCases.RobustGaps(name, Precision.Full);
            yield return [name, .. ValidationPage.Pairs(full, PosteriorCases.RobustGaps(name, Precision.Simulation))];
        }
    }
}
