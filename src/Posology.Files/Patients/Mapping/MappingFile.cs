using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>A study's <c>[patients]</c> table, kept in a file of its own or taken from another study.</summary>
internal static class MappingFile
{
    public const string Key = "patients";

    /// <summary>
    /// The study with this mapping in place of its own. A fault is reported by its line in the mapping.
    /// </summary>
    public static Study Apply(Study study, string text, string name)
    {
        var settings = StudyFile.ParseSettings(text, name);
        var mapping = settings[Key]
            ?? throw new InvalidInputException($"there is no [patients] table here. {Findings.AskForMapping}", name);

        // A whole study may be given as a mapping, and has a time_unit of its own.
        var own = study
            .ResolvedSettings.Select(setting => setting.Path.Split('.'))
            .Where(path => path[0] == Key)
            .Select(path => path[1]);
        if (settings["doses"] is null && settings.Keys.Intersect(own).FirstOrDefault() is { } stray)
            throw new InvalidInputException(
                $"{stray} is above the line [patients], where it would have no effect; move it below.",
                name,
                settings[stray]!.Line
            );
        return Study.Create(study.Source.Set(Key, mapping), name);
    }

    public static bool AreSame(Settings first, Settings second) => Written(first) == Written(second);

    private static string Written(Settings study) => study[Key] is { } mapping ? TomlWriter.Inline(mapping) : "";
}
