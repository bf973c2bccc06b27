using System.Globalization;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>One input. Its value is empty when the study leaves the setting at its default.</summary>
internal sealed record FormField(ResolvedSetting Setting, string Group, string Value, string Default, string Problem)
{
    /// <summary>The group of the few that are always in view.</summary>
    public const string Main = "";
    public const string Others = "other settings";
}

/// <summary>A study's text as forms. The fields, their help and their errors all come from reading the study, so the page knows no setting itself.</summary>
internal sealed class StudyForm
{
    public const string Basics = "basics";
    public const string Source = "text";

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
                .. Searchable
                    .Where(path => IsOffered(path, log))
                    .Select(path => new ResolvedSetting(
                        $"calibration.search.{path}",
                        SettingKind.Numbers,
                        null,
                        $"Values of {path} to try",
                        []
                    )),
            ];
            Problems = log.Close();
            Warnings = log.Warnings;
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
            null or ["sweep", ..] or ["format"] or ["calibrated"] => Source,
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
                    .Select(setting => FieldOf(setting, section)),
            ];

    /// <summary>Null on other pages, and while the study has no valid doses.</summary>
    public ScenarioGrid? Grid(string section)
    {
        var fields = Fields(section);
        bool hasGrid = section.StartsWith("scenario.", StringComparison.Ordinal) && fields.Count > 0;
        return hasGrid && content is { Protocol.DoseCount: > 0 }
            ? ScenarioGrid.Of(content.Protocol, fields, ScenarioOf(section))
            : null;
    }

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

    /// <summary>A scenario's curves or a design's summary; null on other pages, and while a problem stops it being read.</summary>
    public IEnumerable<Block>? Summary(string section)
    {
        if (content is null)
            return null;
        var words = Vocabulary.Of(content.Protocol);
        if (ScenarioOf(section) is { } scenario)
        {
            var scored = content.Designs is [var first, ..] ? scenario.For(first.Aim) : scenario;
            return
            [
                ScenarioCharts.Truth(scored),
                new Paragraph(ResultsSection.RightDoses(scored)),
                .. words.Say(TruthProse.UsualEffect([scenario])),
            ];
        }

        bool isDesign = section.StartsWith("design.", StringComparison.Ordinal) && Problems.Count == 0;
        return isDesign ? DesignProse.Summary(content.Designs[IndexOf(section)]) : null;
    }

    /// <summary>The text with one field changed.</summary>
    public string With(string path, string typed)
    {
        if (settings is null || known.Find(setting => setting.Path == path) is not { } field)
            throw new InvalidInputException("that setting is no longer in the study; reload the page.");
        typed = typed.Trim();
        var changed =
            typed.Length == 0
                ? Pruned(settings, path)
                : InPlaceOfOthers(settings, path).With(path, TypedValues.Parse(typed, field.Kind));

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

    private static int IndexOf(string section) => int.Parse(section.Split('.')[1], CultureInfo.InvariantCulture);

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

    /// <summary>A scenario gives survival in one way, so a new way takes the place of the old.</summary>
    private Settings InPlaceOfOthers(Settings from, string path)
    {
        if (path.Split('.') is not ["scenario", var index, var key] || !ScenarioReader.SurvivalKeys.Contains(key))
            return from;
        var others = ScenarioReader.SurvivalKeys.Except([key]);
        var rest = others.Aggregate(from, (table, other) => table.Without($"scenario.{index}.{other}"));
        var time = known.First(setting => setting.Path == $"scenario.{index}.surviving_at");
        return key == "surviving" ? rest.With(time.Path, time.Value!) : rest;
    }

    /// <summary>A search is offered for the settings that some design of the study has.</summary>
    private bool IsOffered(string searched, SettingsLog log) =>
        settings?.Find($"calibration.search.{searched}") is not null
        || log.Resolved.Exists(setting => setting.Path.Split('.', 3) is ["design", _, var key] && key == searched);

    private Scenario? ScenarioOf(string section) =>
        section.StartsWith("scenario.", StringComparison.Ordinal)
        && content?.Scenarios.ElementAtOrDefault(IndexOf(section)) is { IsRandom: false } scenario
            ? scenario
            : null;

    private FormField FieldOf(ResolvedSetting setting, string section)
    {
        string key = setting.Path[(section == Basics ? 0 : section.Length + 1)..];
        string group = key.Split('.') is [var table, _, ..] ? table : FormField.Main;
        if (section.StartsWith("design.", StringComparison.Ordinal))
            group = MainOfDesign.Contains(key) ? FormField.Main : Folded(group);
        if (
            section.StartsWith("scenario.", StringComparison.Ordinal)
            && key is not ("name" or "rationale" or "surviving_at")
        )
            group = Folded(group);

        var problems = Problems.Concat(Warnings).Where(problem => problem.Setting == setting.Path);
        return new(
            setting,
            group,
            TypedValues.Show(settings?.Find(setting.Path)),
            setting.Value is null ? "" : TypedValues.Show(SettingValue.From(setting.Value)),
            string.Join(' ', problems.Select(problem => problem.Message))
        );

        static string Folded(string group) => group == FormField.Main ? FormField.Others : group;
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
