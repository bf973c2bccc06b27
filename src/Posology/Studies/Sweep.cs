using Posology.Configuration;

namespace Posology.Studies;

/// <summary>A setting to vary over a list, for the named designs or else for all.</summary>
internal sealed record Sweep(string Setting, ImmutableArray<SettingValue> Values, string[] Labels, string[] Designs)
{
    public const int MostCombinations = 500;

    private static readonly string[] StudyTables = ["limits", "calendar", "biomarker", "utility"];

    public static Sweep? Read(SettingsReader table, IReadOnlyList<string> designNames)
    {
        table.Require("setting", "\"cutoffs.toxicity\"");
        table.Require("values", "[0.5, 0.6, 0.7]");
        string? setting = table.Text("setting", null, "Dotted name of the setting to vary");
        var values = table.List("values");
        string[]? labels = table.Texts("labels", [], "A name for each value");
        string[] designs = table.Texts("designs", designNames, "The designs to vary; all by default", []) ?? [];
        if (setting is null || values is not { } list)
            return null;

        labels ??= [.. list.Select(value => $"{setting}={SettingsText.Brief(value)}")];
        if (!SettingsText.IsVariable(setting))
            table.Reject("setting", "give the dotted name of a setting, other than a design's name or kind");
        else if (list.IsEmpty)
            table.Reject("values", "give at least one value");
        else if (labels.Length != list.Length || labels.Distinct().Count() != list.Length)
            table.Reject(
                table.Has("labels") ? "labels" : "values",
                "each value needs a label of its own, and none may repeat"
            );
        else
            return new(setting, list, labels, designs);
        return null;
    }

    public bool Varies(string design) => Designs.Length == 0 || Designs.Contains(design);

    /// <summary>A study of one design, with one of the values laid over whatever it or its scenarios set.</summary>
    public Settings Apply(Settings study, int value)
    {
        string table = Setting.Split('.')[0];
        if (table != "truth")
            return study.Overlay(StudyTables.Contains(table) ? Setting : $"design.0.{Setting}", Values[value]);

        int scenarios = study["scenario"]?.Content is ImmutableArray<SettingValue> list ? list.Length : 0;
        for (int scenario = 0; scenario < scenarios; scenario++)
            study = study.Overlay(Invariant($"scenario.{scenario}.{Setting}"), Values[value]);
        return study;
    }
}
