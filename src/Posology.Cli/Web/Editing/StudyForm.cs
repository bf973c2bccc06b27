using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;
using static Posology.Cli.Web.Editing.FormLayout;

namespace Posology.Cli.Web.Editing;

/// <summary>A study's text as forms. The fields, their help and their errors all come from reading the study.</summary>
internal sealed class StudyForm
{
    /// <summary>Null if the text is not even TOML.</summary>
    private readonly StudyDraft? draft;
    private readonly List<FormSetting> known = [];

    public StudyForm(string text)
    {
        Text = text;
        try
        {
            draft = new(TomlFile.FromText(text, "the study").ToSettings());
            known = [.. draft.ResolvedSettings.Select(FormSetting.Of)];
            known.AddRange([.. Searches(draft)]);
            Problems = draft.Problems;
        }
        catch (InvalidInputException refusal)
        {
            Problems = refusal.Problems;
        }
    }

    public string Text { get; }
    public IReadOnlyList<InputProblem> Problems { get; }

    /// <exception cref="InvalidInputException">The text is not TOML.</exception>
    public Settings Settings => draft?.Source ?? throw new InvalidInputException(Problems[0].ToString());

    /// <summary>The digest of the scenarios' names, in order, and of those that calibration uses. Its weights mean something only beside them.</summary>
    public string Scenarios =>
        Digest.Of(
            string.Join(
                '\n',
                draft is null
                    ? []
                    :
                    [
                        .. NamedItems.Of(draft.Source, "scenario"),
                        TypedValues.Show(draft.Source.Get("calibration.scenarios")),
                    ]
            )
        );

    /// <summary>The doses as one text. A list by position means something only beside them.</summary>
    public string Doses => TypedValues.Show(draft?.Source.Get("doses"));

    public IReadOnlyList<(string Key, string Title)> Sections =>
        draft is null
            ? [(Source, "As text")]
            :
            [
                (Basics, "Doses and limits"),
                .. Listed("design", "Design"),
                .. Listed("scenario", "Scenario"),
                .. Tables,
                (Source, "As text"),
            ];

    /// <summary>The settings that differ between two texts, in words; null if none does, or either is not a study's.</summary>
    public static string? ChangesBetween(string first, string second) =>
        (new StudyForm(first).draft?.Source, new StudyForm(second).draft?.Source)
            is ({ Keys.Count: > 0 } one, { } other)
            ? SettingsChanges.InWords(SettingsChanges.Between(one, other))
            : null;

    public bool Has(string? section) => Sections.Any(entry => entry.Key == section);

    /// <summary>The name of the design or scenario that a section shows; null if it shows something else.</summary>
    public string? NameIn(string section) =>
        draft is not null && section.Split('.') is [var list, _] && IndexIn(list, section) is { } index
            ? NamedItems.Of(draft.Source, list).ElementAtOrDefault(index)
            : null;

    /// <summary>Where a design or scenario is now, or one of its settings; null if it has gone.</summary>
    /// <param name="path">Where a page last saw it.</param>
    /// <param name="name">Its name then; null to go by the place alone.</param>
    public string? Find(string path, string? name)
    {
        if (
            name is null
            || path.Split('.', 3) is not [("design" or "scenario") and var list, _, .. var rest]
            || NameIn(SectionOf(path)) == name
        )
            return path;
        int index = draft is null ? -1 : Array.IndexOf(NamedItems.Of(draft.Source, list), name);
        return index < 0 ? null : string.Join('.', [list, $"{index}", .. rest]);
    }

    /// <summary>The same, for an edit, which must never land on another.</summary>
    public string Locate(string path, string? name) =>
        Find(path, name)
        ?? throw new InvalidInputException(
            $"the {path.Split('.')[0]} '{name}' has been removed or renamed, in another tab or on disk; reload the page."
        );

    /// <summary>The query that shows a section, and goes on showing the same one when others come and go.</summary>
    public string QueryFor(string section) =>
        $"?section={Uri.EscapeDataString(section)}{(NameIn(section) is { } name ? $"&of={Uri.EscapeDataString(name)}" : "")}";

    public string TitleOf(string section) => Sections.First(entry => entry.Key == section).Title;

    /// <summary>A setting's value in force, as text.</summary>
    public string InForce(string path) => TypedValues.Show(known.Find(setting => setting.Path == path)?.Value);

    /// <summary>The designs that decide with the shared models and priors.</summary>
    public IEnumerable<string> UsersOfModels => DesignsWith("model.dose_scale").Select(design => design.Name);

    public IReadOnlyList<FormField> Fields(string section) =>
        section == Source ? [] : [.. known.Where(setting => SectionOf(setting.Path) == section).Select(FieldOf)];

    /// <summary>Null on other pages than a scenario's, and while the study has no valid doses.</summary>
    public ScenarioGrid? Grid(string section) =>
        draft is not null && IndexIn("scenario", section) is { } scenario
            ? ScenarioGrid.Of(draft.Source, new(draft), scenario, Fields(section))
            : null;

    public ScenarioGrid RequireGrid(string section) =>
        Grid(section)
        ?? throw new InvalidInputException(
            "a scenario's figures can be changed only while the study's doses are valid; reload the page."
        );

    /// <summary>Problems that have no field on this page to stand beside.</summary>
    public IEnumerable<(string Section, string Message)> Elsewhere(string section)
    {
        foreach (var problem in Problems)
        {
            bool hasField = known.Exists(setting => setting.Path == problem.Setting);
            string home = hasField ? SectionOf(problem.Setting) : Source;
            if (home == Source)
                yield return (home, problem.ToString());
            else if (home != section)
                yield return (home, $"{TitleOf(home)}, {InWords(problem)}");
        }
    }

    /// <summary>
    /// A scenario's curves or a design's summary; null on other pages, and while a problem stops it being read.
    /// </summary>
    public Section? Summary(string section)
    {
        if (draft is null)
            return null;
        if (IndexIn("scenario", section) is { } scenario)
            return new DraftPreview(draft).Scenario(scenario);
        return IndexIn("design", section) is { } design ? new DraftPreview(draft).Design(design) : null;
    }

    public StudyEdits Edit() => new(Settings, known);

    /// <summary>A search is offered for the settings that some design of the study has.</summary>
    private IEnumerable<FormSetting> Searches(StudyDraft study)
    {
        foreach (string key in Searchable)
        {
            string path = $"calibration.search.{key}";
            string whose = string.Join(", ", DesignsWith(key).Select(design => design.Name));
            if (whose.Length > 0 || study.Source.Get(path) is not null)
                yield return new(
                    path,
                    SettingKind.Numbers,
                    null,
                    $"Values of {key} to try, for {(whose.Length > 0 ? whose : "no design here")}",
                    []
                );
        }
    }

    private IEnumerable<(string Name, FormSetting Setting)> DesignsWith(string key) =>
        from setting in known
        where setting.Path.Split('.', 3) is ["design", _, var own] && own == key
        select (NameIn(SectionOf(setting.Path)) ?? "", setting);

    // Each set of rules has priors of its own, so an empty field under [model] can mean another value in each design.
    private string DefaultOf(FormSetting setting)
    {
        var users = SectionOf(setting.Path) == "model" ? DesignsWith(setting.Path) : [];
        var values = users
            .Where(user => Settings.Get(user.Setting.Path) is null)
            .GroupBy(user => TypedValues.Show(user.Setting.Value), user => user.Name)
            .ToList();
        return values switch
        {
            [] => TypedValues.Show(setting.Value),
            [var shared] => shared.Key,
            _ => string.Join("; ", values.Select(value => $"{value.Key} in {string.Join(", ", value)}")),
        };
    }

    private string InWords(InputProblem problem)
    {
        string path = problem.Setting!;
        object? value = Settings.Get(path);
        bool hasBlank = ByDose.Blank.Equals(value) || (value is object[] items && items.Contains(ByDose.Blank));
        if (!hasBlank)
            return problem.Message;
        string key = path.Split('.')[^1];
        return ByDose.IsInGrid(key)
            ? "some cells are blank."
            : $"{key}: the doses have changed, so put a value in place of the question mark.";
    }

    private FormField FieldOf(FormSetting setting)
    {
        var problems = Problems.Concat(draft!.Warnings).Where(problem => problem.Setting == setting.Path);
        return new(
            setting,
            GroupOf(setting.Path),
            TypedValues.Show(draft.Source.Get(setting.Path)),
            DefaultOf(setting),
            string.Join(' ', problems.Select(InWords).Distinct())
        );
    }

    private IEnumerable<(string, string)> Listed(string list, string title) =>
        NamedItems
            .Of(Settings, list)
            .Select(
                (name, index) =>
                    ($"{list}.{index}", $"{title} {(Settings.Get($"{list}.{index}.name") is null ? index + 1 : name)}")
            );
}
