using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>Doses that have just been replaced by as many others may be the same ones, written in another unit.</summary>
internal static class Relabelling
{
    /// <summary>The study with its new doses and unit, and each level's old figures; null if that is not on offer.</summary>
    public static Settings? Of(Draft draft)
    {
        string[] changes = [FieldEdit.ChangeTo("doses"), FieldEdit.ChangeTo("dose_unit")];
        if (
            Enumerable.Reverse(draft.Earlier).TakeWhile(step => changes.Contains(step.Change)).LastOrDefault()
            is not { } first
        )
            return null;

        var before = new StudyForm(first.Text).Settings;
        var now = new StudyForm(draft.Text).Settings;
        double[] doses = ByDose.DosesOf(now);
        if (doses.Length == 0 || doses.Length != ByDose.DosesOf(before).Length)
            return null;

        var relabelled = before.With("doses", doses);
        relabelled = now.Get("dose_unit") is { } unit
            ? relabelled.With("dose_unit", unit)
            : relabelled.Without("dose_unit");
        return SettingsChanges.Between(relabelled, now) is [] ? null : relabelled;
    }
}
