using System.Globalization;
using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>Doses that have just been replaced by as many others may be the same ones, written in another unit.</summary>
internal static class Relabelling
{
    /// <summary>The settings that are themselves amounts of the drug.</summary>
    private static readonly string[] Amounts =
    [
        "model.dose_reference",
        "blrm.reference_dose",
        "stage1.blrm.reference_dose",
    ];

    /// <summary>The study with its new doses and unit, and each level's old figures; null if that is not on offer.</summary>
    public static Edited? Of(Draft draft)
    {
        string[] changes = [FieldEdit.ChangeTo("doses"), FieldEdit.ChangeTo("dose_unit")];
        var steps = Enumerable.Reverse(draft.Earlier).TakeWhile(step => changes.Contains(step.Change)).ToList();
        if (steps.Count == 0)
            return null;

        // Only the latest change of doses is a relabelling. One before it may have been a real change.
        var now = new StudyForm(draft.Text).Settings;
        double[] doses = ByDose.DosesOf(now);
        if (
            steps.Find(step => !ByDose.DosesOf(new StudyForm(step.Text).Settings).SequenceEqual(doses)) is not { } first
        )
            return null;

        var before = new StudyForm(first.Text).Settings;
        if (doses.Length == 0 || doses.Length != ByDose.DosesOf(before).Length)
            return null;

        var relabelled = before.With("doses", doses);
        relabelled = now.Get("dose_unit") is { } unit
            ? relabelled.With("dose_unit", unit)
            : relabelled.Without("dose_unit");
        relabelled = WithAmountsConverted(relabelled, ByDose.DosesOf(before), doses);
        if (SettingsChanges.Between(relabelled, now) is [])
            return null;

        const string Check =
            "This study has a reference dose. One that is a listed dose, or under a plain change of unit, has been converted. "
            + "Check it, and convert any that a sweep or a search lists.";
        bool hasAmounts = Amounts.Any(path => first.Text.Contains(path.Split('.')[^1], StringComparison.Ordinal));
        return new(relabelled, hasAmounts ? Check : null);
    }

    private static Settings WithAmountsConverted(Settings study, double[] was, double[] now)
    {
        double factor = now[0] / was[0];
        bool isChangeOfUnit = was.Zip(now).All(pair => Math.Abs(pair.Second / pair.First / factor - 1) < 1e-9);
        var designs = Enumerable
            .Range(0, int.MaxValue)
            .Select(index => Invariant($"design.{index}"))
            .TakeWhile(design => study.Get(design) is not null);
        string[] paths = [.. Amounts, .. designs.SelectMany(design => Amounts.Select(key => $"{design}.{key}"))];
        foreach (string path in paths)
        {
            if (study.Get(path) is not (double or long or int))
                continue;
            double amount = Convert.ToDouble(study.Get(path), CultureInfo.InvariantCulture);
            int level = Array.IndexOf(was, amount);
            if (level >= 0)
                study = study.With(path, now[level]);
            else if (isChangeOfUnit)
                study = study.With(
                    path,
                    double.Parse(Invariant($"{amount * factor:G12}"), CultureInfo.InvariantCulture)
                );
        }

        return study;
    }
}
