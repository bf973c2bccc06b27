using System.Globalization;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>One input. Its value is empty when the study leaves the setting at its default.</summary>
internal sealed record FormField(ResolvedSetting Setting, string Group, string Value, string Default, string Problem);

/// <summary>A study's text as forms. The fields, their help and their errors all come from reading the study, so the page knows no setting itself.</summary>
internal sealed class StudyForm
{
    public const string Basics = "basics",
        Source = "text";

    private static readonly (string Key, string Title)[] Tables =
    [
        ("calendar", "Calendar time"),
        ("model", "Models and priors"),
        ("truth", "Virtual patients"),
        ("random_scenarios", "Random scenarios"),
        ("calibration", "Calibration"),
        ("patients", "Patient files"),
    ];

    private static readonly string[] Searchable =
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

    private readonly Settings? settings;
    private readonly StudyContent? content;
    private readonly List<ResolvedSetting> known = [];

    public StudyForm(string text)
    {
        Text = text;
        try
        {
            var log = new SettingsLog();
            settings = StudyFile.ParseSettings(text, "the study");
            content = new(log.Open(settings));
            known =
            [
                .. log.Resolved,
                .. Searchable.Select(path => new ResolvedSetting(
                    $"calibration.search.{path}",
                    SettingKind.Numbers,
                    null,
                    $"Values of {path} to try",
                    []
                )),
            ];
            (Problems, Warnings) = (log.Close(), log.Warnings);
            if (Problems.Count == 0 && content.Sweeps.Count > 0)
                Study.Create(settings);
        }
        catch (InvalidInputException refusal)
        {
            Problems = refusal.Problems;
        }
    }

    public string Text { get; }
    public IReadOnlyList<InputProblem> Problems { get; } = [];
    public IReadOnlyList<InputProblem> Warnings { get; } = [];

    /// <summary>Only the text, when that is not even TOML.</summary>
    public IReadOnlyList<(string Key, string Title)> Sections =>
        settings is null
            ? [(Source, "As text")]
            :
            [
                (Basics, "Doses and limits"),
                .. Listed("design"),
                .. Listed("scenario"),
                .. Tables,
                (Source, "As text"),
            ];

    public static string SectionOf(string? path) =>
        path?.Split('.') switch
        {
            null or ["sweep", ..] or ["format"] => Source,
            ["design" or "scenario", var index, ..] parts => $"{parts[0]}.{index}",
            [var table, ..] when Array.Exists(Tables, entry => entry.Key == table) => table,
            _ => Basics,
        };

    public IReadOnlyList<FormField> Fields(string section) =>
        section == Source
            ? []
            :
            [
                .. known
                    .Where(setting => SectionOf(setting.Path) == section)
                    .Select(setting => new FormField(
                        setting,
                        setting.Path[(section == Basics ? 0 : section.Length + 1)..].Split('.') is [var group, _, ..]
                            ? group
                            : "",
                        Show(settings?.Find(setting.Path)),
                        setting.Value is null ? "" : Show(SettingValue.From(setting.Value)),
                        string.Join(
                            ' ',
                            Problems
                                .Concat(Warnings)
                                .Where(problem => problem.Setting == setting.Path)
                                .Select(problem => problem.Message)
                        )
                    )),
            ];

    /// <summary>Problems that have no field on this page to stand beside.</summary>
    public IEnumerable<(string Section, string Message)> Elsewhere(string section) =>
        from problem in Problems
        let home = known.Exists(setting => setting.Path == problem.Setting) ? SectionOf(problem.Setting) : Source
        where home != section || home == Source
        select (
            home,
            home == Source
                ? problem.ToString()
                : $"{Sections.First(entry => entry.Key == home).Title}, {problem.Message}"
        );

    /// <summary>A scenario's curves; null on other pages, and while the study has a problem that stops it being read.</summary>
    public Figure? Curves(string section) =>
        section.Split('.') is ["scenario", var index]
        && content?.Scenarios.ElementAtOrDefault(int.Parse(index, CultureInfo.InvariantCulture))
            is { IsRandom: false } scenario
            ? SimulationCharts.Truth(content.Designs is [var first, ..] ? scenario.For(first.Aim) : scenario)
            : null;

    /// <summary>The text with one field changed. What does not parse is kept as typed, and shows as an error.</summary>
    public string With(string path, string typed)
    {
        if (settings is null || known.Find(setting => setting.Path == path) is not { } field)
            throw new InvalidInputException("that setting is no longer in the study; reload the page.");
        typed = typed.Trim();
        string[] items =
            typed == "[]"
                ? []
                : typed.Split(
                    field.Kind == SettingKind.Numbers ? [',', ';', ' ', '\t'] : [','],
                    StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
                );
        var changed =
            typed.Length == 0
                ? Pruned(settings, path)
                : settings.With(
                    path,
                    field.Kind switch
                    {
                        SettingKind.Number => Number(typed),
                        SettingKind.Flag => typed == "true",
                        SettingKind.Numbers => items.Select(Number),
                        SettingKind.Texts => items.Select(Alternatives),
                        _ => typed,
                    }
                );

        // Another kind of design has other settings.
        if (
            path.Split('.') is ["design", var index, "kind"]
            && !Equals(field.Value, typed.Length == 0 ? field.Choices[0] : typed)
            && changed.Find($"design.{index}")?.Content is Settings table
        )
            changed = changed.With(
                $"design.{index}",
                new Settings(table.Entries.RemoveAll(entry => entry.Key is not ("name" or "kind")))
            );
        return TomlWriter.Write(changed);

        static object Alternatives(string item) =>
            item.Contains('|', StringComparison.Ordinal) ? item.Split('|', StringSplitOptions.TrimEntries) : item;

        static object Number(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
                ? number
                : text;
    }

    /// <summary>The text with one more design or scenario, and its section. A scenario starts as a copy of the last.</summary>
    public (string Text, string Section) Adding(string list)
    {
        var items = Items(list);
        string name = Enumerable
            .Range(items.Length + 1, items.Length + 1)
            .Select(number => $"{list} {number}")
            .First(free => !items.Any(item => free.Equals((item.Content as Settings)?["name"]?.Content)));
        var added = (
            list == "scenario" && items.LastOrDefault()?.Content is Settings last ? last : Settings.Empty
        ).With("name", name);
        return (
            TomlWriter.Write((settings ?? throw new InvalidInputException(Problems)).With(list, items.Add(new(added)))),
            $"{list}.{items.Length}"
        );
    }

    public string Removing(string section) =>
        settings is not null && section.Contains('.', StringComparison.Ordinal)
            ? TomlWriter.Write(settings.Without(section))
            : Text;

    private static string Show(SettingValue? value) =>
        value?.Content switch
        {
            null => "",
            ImmutableArray<SettingValue> list => list.IsEmpty ? "[]" : string.Join(", ", list.Select(ShowItem)),
            _ => SettingsText.Brief(value),
        };

    private static string ShowItem(SettingValue item) =>
        item.Content is ImmutableArray<SettingValue> alternatives
            ? string.Join(" | ", alternatives.Select(Show))
            : Show(item);

    // An empty table left behind would still count as set.
    private static Settings Pruned(Settings from, string path)
    {
        var rest = from.Without(path);
        string parent = path[..Math.Max(0, path.LastIndexOf('.'))];
        return
            parent.Length > 0
            && !char.IsAsciiDigit(parent.Split('.')[^1][0])
            && rest.Find(parent)?.Content is Settings { Entries.IsEmpty: true }
            ? Pruned(rest, parent)
            : rest;
    }

    private ImmutableArray<SettingValue> Items(string list) =>
        settings?[list]?.Content as ImmutableArray<SettingValue>? ?? [];

    private IEnumerable<(string, string)> Listed(string list) =>
        Items(list)
            .Select(
                (item, index) =>
                    (
                        $"{list}.{index}",
                        $"{(list == "design" ? "Design" : "Scenario")} {(item.Content as Settings)?["name"]?.Content as string ?? $"{index + 1}"}"
                    )
            );
}
