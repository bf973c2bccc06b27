using System.Text;
using Posology.Configuration;
using Posology.Files.Writing;

namespace Posology.Files.Studies;

/// <summary>
/// A study or a mapping as its author wrote it, comments and all. A trial record keeps it byte for byte.
/// </summary>
public sealed class TomlFile
{
    private TomlFile(byte[] bytes, string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        InputFile.Limit(bytes.Length, StudyFile.MostBytes, name);
        Bytes = bytes;
        Name = name;
    }

    /// <summary>What error messages call it.</summary>
    public string Name { get; }

    /// <summary>Its text.</summary>
    /// <exception cref="InvalidInputException">It is not text.</exception>
    public string Text => field ??= InputFile.Decode(Bytes, Name, codePage: null, out _);

    internal byte[] Bytes { get; }

    /// <summary>Reads a file of up to 1 MB.</summary>
    /// <exception cref="InvalidInputException">It cannot be read, or is too large.</exception>
    public static TomlFile Read(string path) => new(InputFile.Read(path, StudyFile.MostBytes), path);

    /// <summary>From a file's content, such as an upload.</summary>
    public static TomlFile FromBytes(ReadOnlySpan<byte> content, string name) => new(content.ToArray(), name);

    /// <summary>From text.</summary>
    public static TomlFile FromText(string text, string name) => new(Encoding.UTF8.GetBytes(text), name);

    /// <summary>Writes settings, such as a study's <c>Source</c>, as a file that reads back the same.</summary>
    public static TomlFile FromSettings(Settings settings, string name = "study")
    {
        ArgumentNullException.ThrowIfNull(settings);
        return FromText(TomlWriter.Write(settings), name);
    }

    /// <summary>One setting's value, as a study file writes it.</summary>
    public static string Literal(object value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return TomlWriter.Inline(SettingValue.From(value));
    }

    /// <summary>Its settings, which are not yet checked as a study.</summary>
    /// <exception cref="InvalidInputException">It is not TOML.</exception>
    public Settings ToSettings() => StudyFile.ParseSettings(Text, Name);

    /// <summary>
    /// The same file with other settings. Its comments and layout are kept, except those of a design or scenario that has gone.
    /// </summary>
    /// <exception cref="InvalidInputException">It is not TOML.</exception>
    public TomlFile With(Settings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return FromText(TomlPatch.Apply(Text, settings, Name), Name);
    }

    /// <summary>Writes it whole or not at all, in place of any file at the path, other than a trial record.</summary>
    /// <exception cref="InvalidInputException">It cannot be written there.</exception>
    public void Save(string path) => new OutputSet().Add(path, Bytes, OutputKind.ProgramsOwn).Write();
}
