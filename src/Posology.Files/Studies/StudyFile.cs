using Posology.Configuration;
using Posology.Studies;

namespace Posology.Files.Studies;

/// <summary>Reads studies written in TOML.</summary>
public static class StudyFile
{
    internal const int MostBytes = InputFile.Megabyte;

    /// <summary>Reads and checks a study file.</summary>
    /// <exception cref="InvalidInputException">
    /// The file cannot be read, or some setting is wrong, missing or unknown.
    /// </exception>
    public static Study Load(string path)
    {
        string text = InputFile.Decode(InputFile.Read(path, MostBytes), path, codePage: null, out bool guessed);
        var study = Parse(text, path);
        if (guessed)
            study.Log.Warn(
                "the file is not Unicode, so it was read as Windows-1252; if its text looks wrong, save it as UTF-8.",
                1 + text.TakeWhile(char.IsAscii).Count(letter => letter == '\n'),
                ""
            );
        return study;
    }

    /// <summary>Reads and checks a study's text.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="name">What to call it in error messages.</param>
    /// <exception cref="InvalidInputException">Some setting is wrong, missing or unknown.</exception>
    public static Study Parse(string text, string name = "study") => Study.Create(ParseSettings(text, name), name);

    internal static Settings ParseSettings(string text, string name)
    {
        ArgumentNullException.ThrowIfNull(text);
        InputFile.Limit(text.Length, MostBytes, name);
        return new TomlReader(name).Read(text);
    }
}
