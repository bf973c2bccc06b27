namespace Posology.Cli.Web.Editing;

/// <summary>Which page of the editor a setting is on, and where on it.</summary>
internal static class FormLayout
{
    public const string Basics = "basics";
    public const string Source = "text";

    public static readonly (string Key, string Title)[] Tables =
    [
        ("calendar", "Calendar time"),
        ("model", "Models and priors"),
        ("truth", "Virtual patients"),
        ("random_scenarios", "Random scenarios"),
        ("calibration", "Calibration"),
        ("patients", "Patient files"),
    ];

    /// <summary>The settings of a design for which a search has a field.</summary>
    public static readonly string[] Searchable =
    [
        "cutoffs.biomarker",
        "cutoffs.toxicity",
        "cutoffs.response",
        "cutoffs.survival",
        "shortlist.best",
        "shortlist.plateau",
        "shortlist.kappa",
        "stage1.per_dose",
        "stage2.rounds",
        "stage3.per_dose",
        "stopping.sure_of_dose",
        "stopping.sure_of_none",
        "max_patients",
        "target",
        "cohorts",
        "stop_at_dose",
        "elimination_cutoff",
        "expansion.per_dose",
        "expansion.cutoffs.toxicity",
        "expansion.cutoffs.response",
    ];

    private static readonly string[] MainOfDesign =
    [
        "name",
        "kind",
        "rules",
        "max_patients",
        "patients",
        "stage1.method",
        "stage3.per_dose",
        "ending",
        "target",
        "cohorts",
        "cohort_size",
        "titration",
        "backfill",
        "expansion.doses",
        "expansion.per_dose",
        "expansion.by",
    ];

    private static readonly string[] MainOfScenario = ["name", "rationale", "surviving_at"];

    public static string SectionOf(string? path) =>
        path?.Split('.') switch
        {
            null or ["sweep", ..] or ["format"] or ["calibrated"] => Source,
            ["design" or "scenario", var index, ..] parts => $"{parts[0]}.{index}",
            [var table, ..] when Array.Exists(Tables, entry => entry.Key == table) => table,
            _ => Basics,
        };

    /// <summary>The number of the design or scenario that a section shows; null if it shows something else.</summary>
    /// <param name="list">"design" or "scenario".</param>
    public static int? IndexIn(string list, string? section) =>
        section?.Split('.') is [var name, var index] && name == list && int.TryParse(index, out int number)
            ? number
            : null;

    public static string GroupOf(string path)
    {
        string section = SectionOf(path);
        string key = section == Basics ? path : path[(section.Length + 1)..];
        string? table = key.Split('.') is [var first, _, ..] ? first : null;
        if (IndexIn("design", section) is not null)
            return MainOfDesign.Contains(key) ? FormField.Main : table ?? FormField.Others;
        if (IndexIn("scenario", section) is not null)
            return MainOfScenario.Contains(key) ? FormField.Main : table ?? FormField.Others;
        return table ?? FormField.Main;
    }
}
