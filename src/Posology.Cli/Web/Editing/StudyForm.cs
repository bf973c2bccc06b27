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
            known = [.. draft.ResolvedSettings.Select(FormSetting.Of), .. Searches(draft)];
            Problems = draft.Problems;
        }
        catch (InvalidInputException refusal)
        {
            Problems = refusal.Problems;
        }
    }

    public string Text { get; }
    public IReadOnlyList<InputProblem> Problems { get; }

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

    public bool Has(string? section) => Sections.Any(entry => entry.Key == section);

    public IReadOnlyList<FormField> Fields(string section) =>
        section == Source ? [] : [.. known.Where(setting => SectionOf(setting.Path) == section).Select(FieldOf)];

    /// <summary>Null on other pages than a scenario's, and while the study has no valid doses.</summary>
    public ScenarioGrid? Grid(string section) =>
        draft is not null && IndexIn("scenario", section) is { } scenario
            ? ScenarioGrid.Of(new(draft), scenario, Fields(section))
            : null;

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
                yield return (home, $"{Sections.First(entry => entry.Key == home).Title}, {problem.Message}");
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

    public StudyEdits Edit() => new(draft?.Source ?? throw new InvalidInputException(Problems[0].ToString()), known);

    /// <summary>A search is offered for the settings that some design of the study has.</summary>
    private static IEnumerable<FormSetting> Searches(StudyDraft draft)
    {
        foreach (string key in Searchable)
        {
            string path = $"calibration.search.{key}";
            bool isInADesign = draft.ResolvedSettings.Any(setting =>
                setting.Path.Split('.', 3) is ["design", _, var own] && own == key
            );
            if (isInADesign || draft.Source.Get(path) is not null)
                yield return new(path, SettingKind.Numbers, null, $"Values of {key} to try", []);
        }
    }

    private FormField FieldOf(FormSetting setting)
    {
        var problems = Problems.Concat(draft!.Warnings).Where(problem => problem.Setting == setting.Path);
        return new(
            setting,
            GroupOf(setting.Path),
            TypedValues.Show(draft.Source.Get(setting.Path)),
            TypedValues.Show(setting.Value),
            string.Join(' ', problems.Select(problem => problem.Message))
        );
    }

    private IEnumerable<(string, string)> Listed(string list, string title)
    {
        object[] items = draft?.Source.Get(list) as object[] ?? [];
        foreach (var (index, item) in items.Index())
        {
            string name = (item as Settings)?.Get("name") as string ?? $"{index + 1}";
            yield return ($"{list}.{index}", $"{title} {name}");
        }
    }
}
