using System.Globalization;
using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>Doses that have just been replaced by as many others may be the same ones, written in another unit.</summary>
/// <param name="Edited">The study with its new doses and unit, and each level's old figures.</param>
/// <param name="OldDoses">The doses whose figures those are.</param>
internal sealed record Relabelling(Edited Edited, double[] OldDoses)
{
    private const string CheckReference =
        "This study has a reference dose, so check it. It has been converted if it is one of the doses, "
        + "or if every dose changed by the same factor. One that a sweep or a search lists has not been converted.";

    /// <summary>Null if it is not on offer.</summary>
    public static Relabelling? Of(Draft draft)
    {
        string[] changes = [FieldEdit.ChangeTo("doses"), FieldEdit.ChangeTo("dose_unit")];
        var steps = Enumerable.Reverse(draft.Earlier).TakeWhile(step => changes.Contains(step.Change)).ToList();
        if (steps.Count == 0)
            return null;

        // Only the latest change of doses is a relabelling. One before it may have been a real change.
        var now = new StudyForm(draft.Text).Settings;
        double[] doses = ByDose.DosesOf(now);
        var earlier = steps.Select(step => new StudyForm(step.Text).Settings);
        if (earlier.FirstOrDefault(study => !ByDose.DosesOf(study).SequenceEqual(doses)) is not { } before)
            return null;

        double[] oldDoses = ByDose.DosesOf(before);
        if (doses.Length == 0 || doses.Length != oldDoses.Length)
            return null;

        var relabelled = before.With("doses", doses);
        relabelled = now.Get("dose_unit") is { } unit
            ? relabelled.With("dose_unit", unit)
            : relabelled.Without("dose_unit");
        relabelled = WithAmountsConverted(relabelled, oldDoses, doses);
        if (SettingsChanges.Between(relabelled, now) is [])
            return null;

        bool hasAmounts = ByDose.AmountNames.Any(name => draft.Text.Contains(name, StringComparison.Ordinal));
        return new(new(relabelled, hasAmounts ? CheckReference : null), oldDoses);
    }

    private static Settings WithAmountsConverted(Settings study, double[] was, double[] now)
    {
        double factor = now[0] / was[0];
        bool isChangeOfUnit = was.Zip(now).All(pair => Math.Abs(pair.Second / pair.First / factor - 1) < 1e-9);
        foreach (string path in ByDose.Amounts(study))
        {
            if (study.Get(path) is not (double or long or int))
                continue;
            double amount = Convert.ToDouble(study.Get(path), CultureInfo.InvariantCulture);
            int level = Array.IndexOf(was, amount);
            if (level >= 0)
                study = study.With(path, now[level]);
            else if (isChangeOfUnit)
                study = study.With(path, WithoutRoundingError(amount * factor));
        }

        return study;
    }

    private static double WithoutRoundingError(double amount) =>
        double.Parse(Invariant($"{amount:G12}"), CultureInfo.InvariantCulture);
}
