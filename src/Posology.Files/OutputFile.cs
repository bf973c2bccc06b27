using System.Diagnostics.CodeAnalysis;
using Posology.Configuration;
using Posology.Files.Writing;

namespace Posology.Files;

/// <summary>Writes a UTF-8 text file whole or not at all. If another program has it open, it waits a little.</summary>
public static class OutputFile
{
    /// <summary>Writes text in place of any file there, other than a trial record.</summary>
    /// <exception cref="InvalidInputException">It cannot be written.</exception>
    public static void Write(string path, string text) =>
        new OutputSet().Add(path, text, OutputKind.ProgramsOwn).Write();

    /// <summary>Writes a new file.</summary>
    /// <exception cref="InvalidInputException">Something is there already, or it cannot be written.</exception>
    public static void Create(string path, string text) => new OutputSet().Add(path, text, OutputKind.New).Write();

    /// <summary>Writes a new file, or replaces one that the caller knows to be its own.</summary>
    /// <param name="path">The file.</param>
    /// <param name="text">What it is to hold.</param>
    /// <param name="earlier">What may be replaced, in words, such as "an earlier script".</param>
    /// <param name="isEarlier">Whether the file at a path is that.</param>
    /// <exception cref="InvalidInputException">Something else is there, or it cannot be written.</exception>
    [Experimental(Provisional.Id)]
    public static void Replace(string path, string text, string earlier, Func<string, bool> isEarlier) =>
        new OutputSet().Add(path, text, new(earlier, isEarlier)).Write();
}
