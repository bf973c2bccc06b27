using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Files.Records;

/// <summary>
/// Reads a live trial's study. An amendment may add a dose without giving every scenario a value for it, because only
/// simulations use scenarios. Such a study is read without them.
/// </summary>
internal static class RecordedStudy
{
    /// <summary>What the page's editor puts in a list for a dose that has just been added.</summary>
    private const string Blank = "?";

    public static Study Parse(string text, string name)
    {
        var settings = StudyFile.ParseSettings(text, name);
        int doseCount = settings.Get("doses") is object[] doses ? doses.Length : 0;
        string[] shortLists = [.. ListsByDose(settings).Where(path => IsShort(settings.Get(path), doseCount))];
        if (shortLists.Length == 0)
            return Study.Create(settings, name);

        // Every other fault must still be refused. A setting typed at the end of the file belongs to the last scenario,
        // and would otherwise be dropped with it in silence.
        Study.Create(shortLists.Aggregate(settings, (study, path) => Padded(study, path, doseCount)), name);
        return Study.Create(Study.ScenarioTables.Aggregate(settings, (study, table) => study.Without(table)), name);
    }

    private static IEnumerable<string> ListsByDose(Settings settings) =>
        from scenario in Enumerable.Range(0, settings.Get("scenario") is object[] scenarios ? scenarios.Length : 0)
        from key in ScenarioReader.DoseKeys
        select Invariant($"scenario.{scenario}.{key}");

    private static bool IsShort(object? list, int doseCount) =>
        list is object[] values
        && values.Count(value => !Blank.Equals(value)) is > 0 and var given
        && given < doseCount;

    // The list's last value is repeated, only so that the rest of the study can be checked.
    private static Settings Padded(Settings settings, string path, int doseCount)
    {
        var list = settings.Find(path)!;
        var values = ((ImmutableArray<SettingValue>)list.Content).RemoveAll(value => Blank.Equals(value.Content));
        return settings.With(
            path,
            list with
            {
                Content = values.AddRange(Enumerable.Repeat(values[^1], doseCount - values.Length)),
            }
        );
    }
}
