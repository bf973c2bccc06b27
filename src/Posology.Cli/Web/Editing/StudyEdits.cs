using Posology.Configuration;
using Posology.Files.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>The changes that the editor can make to a study. Each gives the study's new text.</summary>
internal sealed class StudyEdits(Settings settings, List<FormSetting> known)
{
    private static readonly string[] SurvivalKeys = ["median", "surviving", "rmst", "weibull_rate"];

    /// <summary>With one field changed. An empty one goes back to its default.</summary>
    public string With(string path, string typed)
    {
        var field = known.Find(setting => setting.Path == path)
            ?? throw new InvalidInputException("that setting is no longer in the study; reload the page.");
        typed = typed.Trim();
        var changed =
            typed.Length == 0
                ? Pruned(settings, path)
                : InPlaceOfOthers(path).With(path, TypedValues.Parse(typed, field.Kind));
        if (path.Split('.') is not ["design", var index, "kind"])
            return Written(changed);

        string kind = typed.Length == 0 ? field.Choices[0] : typed;
        return Written(kind.Equals(field.Value) ? changed : WithBareDesign(changed, $"design.{index}"));
    }

    /// <summary>
    /// With one more design or scenario, whose section it also gives. A scenario starts as a copy of the last.
    /// </summary>
    public (string Text, string Section) Adding(string list)
    {
        object[] items = settings.Get(list) as object[] ?? [];
        var taken = items.OfType<Settings>().Select(item => item.Get("name")).ToHashSet();
        var names = Enumerable.Range(items.Length + 1, items.Length + 1).Select(number => $"{list} {number}");
        var start = list == "scenario" && items is [.., Settings last] ? last : Settings.Empty;
        var added = start.With("name", names.First(name => !taken.Contains(name)));
        return (Written(settings.With(list, items.Append(added))), $"{list}.{items.Length}");
    }

    public string Removing(string section) => Written(settings.Without(section));

    private static string Written(Settings study) => TomlFile.FromSettings(study).Text;

    // An empty table left behind would still count as set.
    private static Settings Pruned(Settings from, string path)
    {
        var rest = from.Without(path);
        string[] above = path.Split('.')[..^1];
        string parent = string.Join('.', above);
        bool isNamedTable = above is [.., var name] && !char.IsAsciiDigit(name[0]);
        return isNamedTable && rest.Get(parent) is Settings { Keys: [] } ? Pruned(rest, parent) : rest;
    }

    // Another kind of design has other settings.
    private static Settings WithBareDesign(Settings study, string design)
    {
        var bare = Settings.Empty;
        foreach (string key in new[] { "name", "kind" })
            bare = study.Get($"{design}.{key}") is { } value ? bare.With(key, value) : bare;
        return study.With(design, bare);
    }

    /// <summary>A scenario gives survival in one way, so a new way takes the place of the old.</summary>
    private Settings InPlaceOfOthers(string path)
    {
        if (path.Split('.') is not ["scenario", var index, var key] || !SurvivalKeys.Contains(key))
            return settings;
        var rest = settings;
        foreach (string other in SurvivalKeys.Except([key]))
            rest = rest.Without($"scenario.{index}.{other}");
        var time = known.First(setting => setting.Path == $"scenario.{index}.surviving_at");
        return key == "surviving" ? rest.With(time.Path, time.Value!) : rest;
    }
}
