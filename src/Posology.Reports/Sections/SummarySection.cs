using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>What a run found, for a reader who reads nothing else.</summary>
internal static class SummarySection
{
    private const int MostComparisons = 6;

    public static IEnumerable<Block> Blocks(RunResults run)
    {
        var own = run.Of(run.Designs[0]);
        var aims = run.Results.Select(result => result.Cell.Design.Aim).DistinctBy(aim => aim.Dose).ToList();
        var matter = aims.Aggregate(run.Used, (all, aim) => all | aim.Needs);
        var byKind = own.GroupBy(result => result.Cell.Scenario.IsRandom);
        bool hasWritten = !own[0].Cell.Scenario.IsRandom;
        return
        [
            new Paragraph(
                Sentences([
                    LimitsProse.Of(run.Plan.Study.Protocol, matter),
                    .. aims.Select(aim => Define(aim, hasWritten)),
                ])
            ),
            .. byKind.Select(results => new Paragraph(Headline([.. results], isRandom: results.Key), Tone.Lead)),
            new Bullets([.. Conclusions(run).OfType<string>()]),
            .. Cautions.Of(run),
            .. ResultsSection.Comparison(run),
            SimulationCharts.CorrectSelection(run),
        ];
    }

    private static string Define(Aim aim, bool hasWritten) =>
        aim.Dose switch
        {
            RightDose.Mtd => "The maximum tolerated dose (MTD) is the highest within the toxicity limit, "
                + "unless a scenario names another.",
            RightDose.Obd =>
                "The optimal biological dose (OBD) has the highest utility within the limits on toxicity and response.",
            _ when hasWritten =>
                "Unless a scenario lists its own, the optimal dose is the acceptable one with the highest RMST, "
                    + "or within 1% of it.",
            _ => "The optimal dose is the acceptable one with the highest RMST, or within 5% of it.",
        };

    private static string Headline(OperatingCharacteristics[] results, bool isRandom)
    {
        var worst = results.MinBy(result => result.CorrectPercent.Value)!;
        string scenarios = Count(results.Length, isRandom ? "random scenario" : "scenario");
        return Sentences(
            $"Over {scenarios}, design {worst.Design} makes the correct choice in "
                + $"{Mean(results, result => result.CorrectPercent)}% of trials, "
                + $"with {Mean(results, result => result.MeanPatients)} patients on average, "
                + $"of whom {Mean(results, result => result.OverdosedPatients)} are overdosed.",
            results.Length > 1 && !isRandom
                ? $"It does worst in scenario {worst.Scenario}, at {Fixed(worst.CorrectPercent.Value, 1)}%."
                : null
        );
    }

    private static IEnumerable<string?> Conclusions(RunResults run)
    {
        string design = run.Designs[0];
        var own = run.Of(design);
        var futile = own.Where(result => result.Cell.Scenario.Optimal.IsEmpty).ToList();
        var useful = own.Except(futile).ToList();
        var maxima = run
            .Results.Select(result => result.Cell.Design)
            .OfType<BuiltInDesign>()
            .GroupBy(each => each.Name, each => each.MostPatients)
            .Select(sizes => $"{sizes.Max()} evaluable patients under {sizes.Key}");
        yield return $"The maximum sample size is {Some(maxima)}.";
        if (own[0].MeanDuration is not null)
        {
            string unit = run.Plan.Study.Protocol.TimeUnitName;
            yield return $"Under {design} a trial lasts "
                + $"{Mean(own, result => result.MeanDuration.GetValueOrDefault())} {unit} on average.";
        }

        if (futile.Count > 0)
            yield return $"Where no dose is right, {design} wrongly selects one in "
                + $"{Fixed(100 - futile.Average(result => result.NoSelectionPercent.Value), 1)}% of trials.";
        if (useful.Count > 0)
            yield return $"Where some dose is right, {design} wrongly selects none in "
                + $"{Mean(useful, result => result.NoSelectionPercent)}% of trials.";
        yield return $"{design} selects a dose that is too toxic in "
            + $"{Mean(own, result => result.OverdoseSelectionPercent)}% of all trials.";
        foreach (string other in run.Designs.Skip(1).Take(MostComparisons))
            yield return Compare(run, other);
    }

    /// <summary>Null if the two are scored on different doses.</summary>
    private static string? Compare(RunResults run, string other)
    {
        var first = run.Results[0];
        if (run.Of(other)[0].Cell.Design.Aim.Dose != first.Cell.Design.Aim.Dose)
            return null;

        var references = run.Pairs.ToDictionary();
        var scenarios = run.Whole(other, first.Cell.Scenario.IsRandom);
        var correct = Gap(Measure.Correct);
        var patients = Gap(Measure.Patients);
        string moreOrLess = correct.Value > 0 ? "more" : "less";
        string accuracy =
            Math.Abs(correct.Value) <= 2 * correct.Error
                ? "is right about as often, to within Monte Carlo error"
                : $"is right {Fixed(Math.Abs(correct.Value), 1)} points {moreOrLess} often";
        string moreOrFewer = patients.Value > 0 ? "more" : "fewer";
        string size = $"{Fixed(Math.Abs(patients.Value), 1)} {moreOrFewer} patients";
        return $"Beside {first.Design}, {other} {accuracy}, with {size}.";

        Estimate Gap(Measure measure) =>
            run.Mean(other, scenarios, result => result.Difference(measure, references[result]));
    }

    private static string Mean(
        IEnumerable<OperatingCharacteristics> results,
        Func<OperatingCharacteristics, Estimate> figure
    ) => Fixed(results.Average(result => figure(result).Value), 1);
}
