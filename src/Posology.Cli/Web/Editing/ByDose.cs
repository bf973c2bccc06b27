using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>A study lists figures by position, and names doses by level. This keeps both with their doses.</summary>
internal static class ByDose
{
    /// <summary>Stands in a list for a figure that is still to be given. No study is valid with one.</summary>
    public const string Blank = "?";

    public static readonly string[] SurvivalKeys = ["median", "surviving", "rmst", "weibull_rate"];

    /// <summary>The last words of the settings that are themselves amounts of the drug.</summary>
    public static readonly string[] AmountNames = ["dose_reference", "reference_dose"];

    private static readonly string[] ListsOfScenario =
    [
        "biomarker_mean",
        "toxicity",
        "response",
        "stable_disease",
        .. SurvivalKeys,
    ];
    private static readonly string[] LevelsOfScenario = ["optimal", "mtd", "lowest_active"];
    private static readonly string[] LevelsOfEscalation = ["start_level", "titration_top_level", "crm.guessed_level"];

    /// <summary>Empty unless they are all numbers.</summary>
    public static double[] DosesOf(Settings study) =>
        study.Get("doses") is object[] doses && doses.All(dose => dose is double) ? [.. doses.Cast<double>()] : [];

    public static bool IsInGrid(string key) =>
        key is not ("stable_disease" or "weibull_rate") && ListsOfScenario.Contains(key);

    /// <summary>Whether what a setting means depends on the list of doses.</summary>
    public static bool Concerns(Settings study, string path) => Lists(study).Concat(Levels(study)).Contains(path);

    /// <summary>A list's item for each dose, and after them any that it has too many.</summary>
    public static object[] Items(Settings study, string path, int doses)
    {
        object[] given = study.Get(path) as object[] ?? [];
        return [.. given, .. Enumerable.Repeat(Blank, Math.Max(0, doses - given.Length))];
    }

    /// <summary>The study with other doses. A new dose's figures are blank, and a dose that has gone takes its own with it.</summary>
    public static Settings WithDoses(Settings study, double[] doses)
    {
        double[] old = DosesOf(study);
        var changed = study.With("doses", doses);
        if (old.Length == 0)
            return changed;

        // A list that did not fit the old doses has been written for the new ones, or needs mending anyway.
        foreach (string path in Lists(study).Where(path => (study.Get(path) as object[])?.Length == old.Length))
        {
            // A question mark would pass for a label.
            string blank = path == "patients.dose_labels" ? "" : Blank;
            object[] items = Items(study, path, old.Length);
            var moved = doses.Select(dose => Array.IndexOf(old, dose) is >= 0 and var index ? items[index] : blank);
            changed = changed.With(path, moved);
        }

        foreach (string path in Levels(study))
        {
            if (study.Get(path) is { } levels)
                changed = changed.With(
                    path,
                    levels is object[] several ? several.Select(Renumbered) : Renumbered(levels)
                );
        }

        return changed;

        object Renumbered(object level)
        {
            if (level is not double number || !double.IsInteger(number) || number < 1 || number > old.Length)
                return level;
            return Array.IndexOf(doses, old[(int)number - 1]) is >= 0 and var index ? index + 1 : Blank;
        }
    }

    /// <summary>Where the study may have a setting that is an amount of the drug.</summary>
    public static string[] Amounts(Settings study) =>
        [
            "model.dose_reference",
            .. InEach(study, "design", ["model.dose_reference"]),
            .. InEscalations(study, ["blrm.reference_dose"]),
        ];

    private static IEnumerable<string> Lists(Settings study) =>
        [
            .. InEach(study, "scenario", ListsOfScenario),
            .. InEscalations(study, ["crm.skeleton"]),
            "patients.dose_labels",
        ];

    private static IEnumerable<string> Levels(Settings study) =>
        [.. InEach(study, "scenario", LevelsOfScenario), .. InEscalations(study, LevelsOfEscalation)];

    private static IEnumerable<string> InEscalations(Settings study, string[] keys) =>
        InEach(study, "design", [.. keys, .. keys.Select(key => $"stage1.{key}")]);

    private static IEnumerable<string> InEach(Settings study, string list, string[] keys) =>
        from index in Enumerable.Range(0, NamedItems.Of(study, list).Length)
        from key in keys
        select $"{list}.{index}.{key}";
}
