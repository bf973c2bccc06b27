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
        var mapping = StudyFile.ParseSettings(text, name)[Key]
            ?? throw new InvalidInputException("there is no [patients] table here; posology map proposes one.", name);
        return Study.Create(study.Source.Set(Key, mapping), name);
    }

    public static bool AreSame(Settings first, Settings second) => Written(first) == Written(second);

    private static string Written(Settings study) => study[Key] is { } mapping ? TomlWriter.Inline(mapping) : "";
}
