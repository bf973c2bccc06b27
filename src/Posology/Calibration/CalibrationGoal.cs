using Posology.Configuration;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Calibration;

internal enum Objective
{
    Mean,
    Worst,
    Weighted,
    Efficiency,
    Step,
}

/// <summary>A setting to search, and the values to try.</summary>
internal sealed record SearchAxis(string Setting, ImmutableArray<SettingValue> Values);

/// <summary>What a calibration maximises, within what limits, over which settings.</summary>
/// <param name="Objective">What is maximised.</param>
/// <param name="Scenarios">The scenarios that count.</param>
/// <param name="Weights">Their weights in the objective, summing to 1.</param>
/// <param name="Limits">The limits. A null value stands for whatever the starting design reaches.</param>
/// <param name="Search">Empty for the usual search.</param>
/// <param name="UnseenScenarios">How many fresh random scenarios the winner is checked in.</param>
internal sealed record CalibrationGoal(
    Objective Objective,
    IReadOnlyList<Scenario> Scenarios,
    double[] Weights,
    IReadOnlyDictionary<Cost, double?> Limits,
    IReadOnlyList<SearchAxis> Search,
    int UnseenScenarios
)
{
    public const int MostCandidates = 5000;

    public static CalibrationGoal Read(SettingsReader table, IReadOnlyList<Scenario> all)
    {
        var objective = table.Choice(
            "objective",
            table.Has("weights") ? Objective.Weighted : Objective.Mean,
            "What to maximise"
        );
        var scenarios = ReadScenarios(table, all);
        double[] weights = ReadWeights(table, objective, scenarios.Count);
        var limits = ReadLimits(table.Table("limits"), scenarios);
        int unseen = table.Integer(
            "unseen_scenarios",
            200,
            0,
            RandomScenarios.MostScenarios,
            "Fresh random scenarios in which to check the winner"
        );
        var axes = ReadSearch(table);

        // Left to itself, a search should not buy accuracy with patients.
        bool isLeftToItself = axes.Count == 0 && !table.Has("limits");
        bool seeksAccuracyAlone = objective is Objective.Mean or Objective.Worst or Objective.Weighted;
        if (isLeftToItself && seeksAccuracyAlone)
        {
            limits[Cost.MeanPatients] = null;
            limits[Cost.OverdosedPatients] = null;
        }

        return new(objective, scenarios, weights, limits, axes, unseen);
    }

    /// <summary>
    /// Higher is better. The error is that of the difference from the starting design, on the same patients.
    /// </summary>
    public Estimate Score(IReadOnlyList<Tally> own, IReadOnlyList<Tally> start)
    {
        var correct = own.Zip(start, CorrectPercent).ToList();
        switch (Objective)
        {
            case Objective.Worst:
                double lowest = correct.Min(one => one.Value);
                double largestError = own.Max(tally => tally.Mean(Measure.Correct).Error);
                return new(lowest, 100 * largestError);
            case Objective.Efficiency:
                var mean = Weighted(correct);
                double root = Math.Sqrt(own.Average(tally => tally.Mean(Measure.Patients).Value));
                return new(mean.Value / root, mean.Error / root);
            case Objective.Step:
                return Weighted(own.Select(StepScore));
            default:
                return Weighted(correct);
        }
    }

    private static Estimate CorrectPercent(Tally own, Tally start) =>
        new(100 * own.Mean(Measure.Correct).Value, 100 * own.Difference(Measure.Correct, start).Error);

    private static Estimate StepScore(Tally tally)
    {
        var low = tally.Mean(Measure.StepTooLow);
        var high = tally.Mean(Measure.StepTooHigh);
        return new(-double.Hypot(low.Value, high.Value), double.Hypot(low.Error, high.Error));
    }

    private static IReadOnlyList<Scenario> ReadScenarios(SettingsReader table, IReadOnlyList<Scenario> all)
    {
        string[] known = table.HasProblems ? [] : [.. all.Select(scenario => scenario.Name)];
        string[] names = table.Texts("scenarios", known, "The scenarios that count; all by default", []) ?? [];
        if (names.Distinct().Count() < names.Length)
            table.Reject("scenarios", "a scenario is listed twice");
        return names.Length == 0 ? all : [.. names.SelectMany(name => all.Where(scenario => scenario.Name == name))];
    }

    private static double[] ReadWeights(SettingsReader table, Objective objective, int scenarios)
    {
        const string Help = "A weight for each of those scenarios, for the weighted objective";
        double[]? weights = table.Numbers("weights", Bounds.NotNegative, Help);
        bool areUsable = weights?.Length == scenarios && weights.Sum() > 0;
        if (objective == Objective.Weighted && !areUsable && !table.HasProblems)
            table.Reject("weights", Invariant($"give {scenarios} weights, one for each scenario, not all zero"));
        if (objective != Objective.Weighted || weights is null)
            weights = [.. Enumerable.Repeat(1.0, scenarios)];
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static List<SearchAxis> ReadSearch(SettingsReader table)
    {
        var search = table.Table("search");
        search.AcceptAnyKey();
        List<SearchAxis> axes = [.. Axes(search, search.Content, prefix: "", top: null)];
        if (axes.DistinctBy(axis => axis.Setting).Count() < axes.Count)
            table.Reject("search", "a setting is listed twice");
        double candidates = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        if (candidates > MostCandidates)
            table.Reject(
                "search",
                $"the lists make more than {MostCandidates} candidates; shorten them, or calibrate in two steps"
            );
        return axes;
    }

    private static Dictionary<Cost, double?> ReadLimits(SettingsReader table, IReadOnlyList<Scenario> scenarios)
    {
        Dictionary<Cost, double?> limits = [];
        bool allHaveADose = scenarios.All(scenario => !scenario.Optimal.IsEmpty);
        foreach (var cost in Enum.GetValues<Cost>())
        {
            if (table.OptionalNumber(cost.Key, Bounds.NotNegative, $"Upper limit on {cost.Words}") is not { } limit)
                continue;
            limits[cost] = limit;
            if (cost.OnAverage == Cost.FalseSelectionPercent && allHaveADose && !table.HasProblems)
                table.Reject(
                    cost.Key,
                    "every scenario has an acceptable dose, so this limit would check nothing; add a scenario with none"
                );
        }

        return limits;
    }

    private Estimate Weighted(IEnumerable<Estimate> byScenario) =>
        Estimate.Average(byScenario.Select((one, k) => one.Times(Weights[k] * Weights.Length)));

    private static IEnumerable<SearchAxis> Axes(SettingsReader search, Settings table, string prefix, string? top)
    {
        foreach (var (key, value) in table.Entries)
        {
            bool isSearchable = SettingsText.IsVariable(prefix + key);
            if (value.Content is Settings nested)
            {
                foreach (var axis in Axes(search, nested, $"{prefix}{key}.", top ?? key))
                    yield return axis;
            }
            else if (isSearchable && value.Content is ImmutableArray<SettingValue> { IsEmpty: false } values)
                yield return new(prefix + key, values);
            else
                search.Reject(
                    top ?? key,
                    $"give '{prefix}{key}' a list of values to try, such as [0.5, 0.6]; "
                        + "a design's name and kind cannot be searched"
                );
        }
    }
}
