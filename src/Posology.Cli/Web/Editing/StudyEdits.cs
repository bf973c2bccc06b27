using Posology.Configuration;
using Posology.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>A study's settings after an edit.</summary>
/// <param name="Notice">What it did that its author may not expect.</param>
internal sealed record Edited(Settings Settings, string? Notice = null);

/// <summary>The changes that a field or a cell can make to a study. One that cannot be made safely is refused.</summary>
internal sealed class StudyEdits(Settings settings, List<FormSetting> known)
{
    private static readonly string[] BiomarkerFlags = ["biomarker", "biomarker_in_models"];

    /// <summary>With one field changed. An empty one goes back to its default.</summary>
    public Edited With(string path, string typed)
    {
        var field = known.Find(setting => setting.Path == path)
            ?? throw new InvalidInputException("that setting is no longer in the study; reload the page.");
        object? value = typed.Length == 0 ? null : TypedValues.Parse(typed, field.Kind);
        var changed = value is null ? Pruned(settings, path) : settings.With(path, value);
        var edited = path.Split('.') switch
        {
            ["doses"] => WithDoses(changed.Get(path) ?? Array.Empty<object>()),
            ["design", var index, "kind"] => WithKind(changed, $"design.{index}"),
            ["scenario", _, _] when value is not null => InPlaceOfOtherMeasures(changed, path),
            _ => new(changed),
        };
        return path.Split('.') is [("design" or "scenario") and var list, var place, "name" or "kind"]
            ? edited with
            {
                Settings = NamedItems.FollowingName(settings, edited.Settings, list, int.Parse(place, null)),
            }
            : edited;
    }

    /// <summary>With some of a scenario's figures changed.</summary>
    /// <param name="cells">Each one's list, its dose's place, and its value; null for a blank.</param>
    public Edited WithCells(IEnumerable<(string Path, int Dose, object? Value)> cells)
    {
        int doses = ByDose.DosesOf(settings).Length;
        var edited = new Edited(settings);
        foreach (var list in cells.GroupBy(cell => cell.Path))
        {
            object[] items = ByDose.Items(settings, list.Key, doses);
            foreach (var (_, dose, value) in list)
                items[dose] = value ?? ByDose.Blank;
            if (items.All(ByDose.Blank.Equals))
            {
                edited = edited with { Settings = edited.Settings.Without(list.Key) };
                continue;
            }

            var next = InPlaceOfOtherMeasures(edited.Settings.With(list.Key, items), list.Key);
            if (OtherMeasures(next.Settings, list.Key) is [var other, ..] && settings.Get(list.Key) is null)
                throw new InvalidInputException(
                    $"this scenario gives its survival as {KeyOf(other)}; change the measure first, or give a figure for every dose."
                );
            edited = next with { Notice = next.Notice ?? edited.Notice };
        }

        return edited;
    }

    private static string KeyOf(string path) => path.Split('.')[^1];

    // An empty table left behind would still count as set.
    private static Settings Pruned(Settings from, string path)
    {
        var rest = from.Without(path);
        string[] above = path.Split('.')[..^1];
        string parent = string.Join('.', above);
        bool isNamedTable = above is [.., var name] && !char.IsAsciiDigit(name[0]);
        return isNamedTable && rest.Get(parent) is Settings { Keys: [] } ? Pruned(rest, parent) : rest;
    }

    private static string[] OtherMeasures(Settings study, string path)
    {
        if (!ByDose.SurvivalKeys.Contains(KeyOf(path)))
            return [];
        string scenario = FormLayout.SectionOf(path);
        return
        [
            .. ByDose
                .SurvivalKeys.Select(key => $"{scenario}.{key}")
                .Where(other => other != path && study.Get(other) is not null),
        ];
    }

    public static string InWords(IEnumerable<double> doses) =>
        string.Join(", ", doses.Select(dose => TypedValues.Show(dose)));

    private Edited WithDoses(object typed)
    {
        // Until the list is valid there is no telling which figure is whose.
        var alone = new StudyDraft(Settings.Empty.With("doses", typed));
        if (alone.Problems.FirstOrDefault(problem => problem.Setting == "doses") is { } fault)
            throw new InvalidInputException(fault.Message);

        double[] old = ByDose.DosesOf(settings);
        double[] doses = ByDose.DosesOf(alone.Source);
        var changed = ByDose.WithDoses(settings, doses);
        bool mayNameLevels = settings.Get("sweep") is not null || settings.Get("calibration.search") is not null;
        bool renumbers = old.Index().Any(dose => Array.IndexOf(doses, dose.Item) != dose.Index);
        bool filesGiveLevels =
            settings.Get("patients.dose_as") is "level" && settings.Get("patients.dose_labels") is null;
        string[] checks =
        [
            .. mayNameLevels
                ? ["Check any level that a sweep or a search names, since it has not moved with its dose."]
                : Array.Empty<string>(),
            .. filesGiveLevels && renumbers
                ?
                [
                    "The patient files give doses as levels, which now mean other doses. Renumber them, or map them again.",
                ]
                : Array.Empty<string>(),
        ];
        string? check = checks.Length > 0 ? string.Join(' ', checks) : null;
        if (SettingsChanges.Between(settings.With("doses", doses), changed) is [])
            return new(changed, check);

        double[] gone = [.. old.Except(doses)];
        double[] added = [.. doses.Except(old)];
        string?[] sentences =
        [
            "Every figure has stayed with its dose.",
            gone.Length > 0 ? $"Those at {InWords(gone)} have gone with it, and Undo brings them back." : null,
            added.Length > 0 ? $"Each scenario now needs its figures at {InWords(added)}." : null,
            check,
        ];
        return new(changed, string.Join(' ', sentences.OfType<string>()));
    }

    /// <summary>The design keeps whichever of its settings the new kind has too.</summary>
    private static Edited WithKind(Settings study, string design)
    {
        List<string> dropped = [];
        var read = new StudyDraft(study);
        while (read.Problems.Select(problem => problem.Setting).FirstOrDefault(IsOwnSetting) is { } path)
        {
            dropped.Add(path[(design.Length + 1)..]);
            study = Pruned(study, path);
            read = new(study);
        }

        int scenarios = NamedItems.Of(study, "scenario").Length;
        bool hasNoBiomarker =
            scenarios > 0
            && Enumerable.Range(0, scenarios).All(index => study.Get($"scenario.{index}.biomarker_mean") is null);
        foreach (string flag in BiomarkerFlags.Select(key => $"{design}.{key}"))
        {
            if (hasNoBiomarker && read.ResolvedSettings.Any(setting => setting.Path == flag))
                study = study.With(flag, false);
        }

        string[] lost = [.. hasNoBiomarker ? dropped.Except(BiomarkerFlags) : dropped];
        return new(
            study,
            lost.Length == 0
                ? null
                : $"This kind of design cannot keep {string.Join(", ", lost)}. Choosing the earlier kind again, or Undo, brings that back."
        );

        bool IsOwnSetting(string? path) =>
            path is not null
            && path.StartsWith($"{design}.", StringComparison.Ordinal)
            && KeyOf(path) is not ("name" or "kind")
            && study.Get(path) is not null;
    }

    /// <summary>A scenario gives survival in one way. A new way takes the place of the old only once it has every dose.</summary>
    private Edited InPlaceOfOtherMeasures(Settings study, string path)
    {
        if (KeyOf(path) == "surviving" && known.Find(setting => setting.Path == $"{path}_at") is { Value: { } time } at)
            study = study.With(at.Path, study.Get(at.Path) ?? time);

        bool isWhole =
            study.Get(path) is object[] items
            && items.Length == ByDose.DosesOf(study).Length
            && items.All(item => item is double);
        if (!isWhole || OtherMeasures(study, path) is not [var old, ..] others)
            return new(study);
        return new(
            others.Aggregate(study, (rest, other) => rest.Without(other)),
            $"The scenario's survival is given as {KeyOf(path)}, in place of {KeyOf(old)}."
        );
    }
}
