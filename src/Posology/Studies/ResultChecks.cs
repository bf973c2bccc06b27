using Posology.Designs;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Studies;

/// <summary>Failings of a design that its simulated trials show, and that a percentage correct can hide.</summary>
internal static class ResultChecks
{
    // Percentages of trials. Each must be passed by a standard error, so that a short run does not cry wolf.
    private const double OftenAbandoned = 20;
    private const double OftenInactive = 10;
    private const double OftenHigher = 50;
    private const double OftenPersists = 50;

    public static IEnumerable<string> Of(IEnumerable<OperatingCharacteristics> results)
    {
        var judged = results.Where(result => result.Cell.Scenario is { IsRandom: false, Aim.Dose: not RightDose.Mtd });
        return judged.GroupBy(result => result.Cell.Design.Name).SelectMany(OfOneDesign).OfType<string>();
    }

    private static string?[] OfOneDesign(IEnumerable<OperatingCharacteristics> results)
    {
        OperatingCharacteristics[] futile = [.. results.Where(result => result.Cell.Scenario.Optimal.IsEmpty)];
        OperatingCharacteristics[] withRightDose = [.. results.Except(futile)];
        return [Abandons(withRightDose), GoesHigher(withRightDose), Persists(futile)];
    }

    private static string? Persists(OperatingCharacteristics[] futile)
    {
        var often = Array.FindAll(futile, result => SurelyOver(Selects(result), OftenPersists));
        if (often.MaxBy(result => Selects(result).Value) is not { } worst)
            return null;
        return $"Design {worst.Cell.Design.Name} selects a dose in {Fixed(Selects(worst).Value, 0)}% of trials in "
            + $"'{worst.Scenario}', where none is right. "
            + "Calibrate its cutoffs before you use it, or before you call it a fair comparator.";

        static Estimate Selects(OperatingCharacteristics result) =>
            result.NoSelectionPercent with
            {
                Value = 100 - result.NoSelectionPercent.Value,
            };
    }

    private static string? Abandons(OperatingCharacteristics[] results)
    {
        var often = Array.FindAll(results, IsOftenAbandoned);
        if (often.MaxBy(result => result.NoSelectionPercent.Value) is not { } worst)
            return null;
        var reasons = Enum.GetValues<StopReason>().Where(reason => reason != StopReason.Selected);
        var commonest = reasons.MaxBy(worst.StoppedPercent);
        return $"Design {worst.Cell.Design.Name} often abandons a drug that has a right dose, "
            + $"in {StudyChecks.Naming(often.Select(result => result.Cell))}. "
            + $"In '{worst.Scenario}' it selects none in {Fixed(worst.NoSelectionPercent.Value, 0)}% of trials, "
            + $"most often for \"{Phrases.Of(commonest)}\". "
            + Remedy(commonest);
    }

    private static bool IsOftenAbandoned(OperatingCharacteristics result)
    {
        var inactive = result.Tally.Share(result.Tally.Stopped(StopReason.NoActiveDose)).Times(100);
        return SurelyOver(result.NoSelectionPercent, OftenAbandoned) || SurelyOver(inactive, OftenInactive);
    }

    private static string Remedy(StopReason reason) =>
        reason switch
        {
            StopReason.NoActiveDose => "The step has been carried up to a toxic dose: set rules = \"robust\", "
                + "or step = { fitted_on = \"tolerated-doses\", permanent = false }.",
            StopReason.NoSafeDose =>
                "If the right dose lies near the toxicity limit, calibrate the design's toxicity cutoff.",
            _ => "Mend any other warning first; then calibrate the design's cutoffs, or allow more patients.",
        };

    private static string? GoesHigher(OperatingCharacteristics[] results)
    {
        var often = Array.FindAll(results, result =>
            result.Cell.Scenario.Optimal.Count > 2 && SurelyOver(Higher(result), OftenHigher)
        );
        if (often.MaxBy(result => Higher(result).Value) is not { } worst)
            return null;
        return $"In {StudyChecks.Naming(often.Select(result => result.Cell))} several doses are equally good, "
            + "so nearly any selection is correct. "
            + $"In '{worst.Scenario}' design {worst.Cell.Design.Name} selects the lowest of them in "
            + $"{Fixed(Lowest(worst).Value, 0)}% of trials. "
            + "To favour it, set selection.margin in DEMO, or selection.prefer = \"lowest\" in Focus.";

        static Estimate Lowest(OperatingCharacteristics result) =>
            result.SelectedPercent[result.Cell.Scenario.Optimal.Lowest];

        static Estimate Higher(OperatingCharacteristics result) =>
            new(result.CorrectPercent.Value - Lowest(result).Value, Lowest(result).Error);
    }

    private static bool SurelyOver(Estimate percent, double bound) => percent.Value - percent.Error > bound;
}
