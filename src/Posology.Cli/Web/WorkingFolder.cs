using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>
/// The only way from a request to a file. Every path is made of plain names below the root, none of them a link.
/// </summary>
internal sealed partial class WorkingFolder(string root)
{
    private const string Drafts = ".posology-drafts";
    private const string Runs = "results";
    private static readonly string[] RecordEndings = [".trial", ".sqlite", ".db"];

    public IEnumerable<string> Studies =>
        Listed(root)
            .Where(file => file is FileInfo && file.Extension == ".toml")
            .Select(file => Path.GetFileNameWithoutExtension(file.Name));

    public IEnumerable<string> Records =>
        Listed(root)
            .Where(file => file is FileInfo && RecordEndings.Contains(file.Extension))
            .Select(file => file.Name);

    /// <summary>Held while a draft is read, changed and written back.</summary>
    public Lock Editing { get; } = new();

    public IEnumerable<DirectoryInfo> RunsOf(string study) =>
        Listed(Below(Runs))
            .OfType<DirectoryInfo>()
            .Where(run => StudyOf(run.Name) == study)
            .OrderByDescending(run => run.LastWriteTimeUtc);

    /// <summary>A run's folder is named for its study and its hash.</summary>
    public static string StudyOf(string run) => run[..Math.Max(0, run.LastIndexOf('-'))];

    public string StudyPath(string name) => Below(Checked(name) + ".toml");

    /// <summary>A new record's file name, from a name typed with or without its ending.</summary>
    public static string RecordNamed(string typed) =>
        RecordEndings.Contains(Path.GetExtension(typed), StringComparer.OrdinalIgnoreCase)
            ? Path.GetFileNameWithoutExtension(typed) + Path.GetExtension(typed).ToLowerInvariant()
            : $"{typed}.trial";

    public string RecordPath(string name) =>
        RecordEndings.Contains(Path.GetExtension(name))
            ? Below(Checked(name))
            : throw new InvalidInputException("a record's name ends in .trial.");

    /// <summary>A run's folder, once nothing in it is a link.</summary>
    public string RunPath(string run)
    {
        string path = Below(Runs, Checked(run));
        foreach (string file in Directory.Exists(path) ? Directory.GetFileSystemEntries(path) : [])
            Below(Runs, run, Path.GetFileName(file));
        return path;
    }

    public bool HasDraft(string name) => File.Exists(DraftPath(name));

    /// <summary>The study with its unsaved edits.</summary>
    public string Text(string name)
    {
        string path = HasDraft(name) ? DraftPath(name) : StudyPath(name);
        return File.Exists(path)
            ? TomlFile.Read(path).Text
            : throw new InvalidInputException($"there is no study named '{name}' in this folder.");
    }

    public Study Load(string name) => StudyFile.Parse(Text(name), $"{name}.toml");

    public void WriteDraft(string name, string text) => Write(name, text, DraftPath(name));

    public void DiscardDraft(string name)
    {
        if (HasDraft(name))
            File.Delete(DraftPath(name));
    }

    /// <summary>
    /// Makes a valid draft the study file. The forms drop comments, so a file that had any is kept as a backup.
    /// </summary>
    public Study Save(string name)
    {
        lock (Editing)
        {
            var study = Load(name);
            if (!HasDraft(name))
                return study;
            var before = File.Exists(StudyPath(name)) ? TomlFile.Read(StudyPath(name)) : null;
            if (before is not null && before.Text.Contains('#', StringComparison.Ordinal))
                before.Save(Below($"{name}.toml.bak"));
            Write(name, Text(name), StudyPath(name));
            DiscardDraft(name);
            return study;
        }
    }

    /// <summary>Writes a new study, with a number after its name if that is taken, and returns the name.</summary>
    public string Create(string name, string text)
    {
        lock (Editing)
        {
            string free = Enumerable
                .Range(1, int.MaxValue)
                .Select(number => number == 1 ? name : $"{name} {number}")
                .First(candidate => !Path.Exists(StudyPath(candidate)) && !HasDraft(candidate));
            Write(free, text, StudyPath(free));
            return free;
        }
    }

    private static void Write(string name, string text, string path) =>
        TomlFile.FromText(text, $"{name}.toml").Save(path);

    private static IEnumerable<FileSystemInfo> Listed(string folder) =>
        !Directory.Exists(folder)
            ? []
            : new DirectoryInfo(folder)
                .EnumerateFileSystemInfos()
                .Where(entry => entry.LinkTarget is null && Plain().IsMatch(entry.Name))
                .OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase);

    private static string Checked(string name) =>
        Plain().IsMatch(name)
            ? name
            : throw new InvalidInputException(
                "a name has up to 100 letters, digits, spaces, hyphens, underscores, dots and brackets, "
                    + "and starts with a letter or digit."
            );

    // The first part rules out the device names of Windows.
    [GeneratedRegex(
        @"^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|\z))[\p{L}\p{N}][\p{L}\p{M}\p{N} ._()-]{0,99}(?<![. ])\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Plain();

    private string DraftPath(string name) => Below(Drafts, Checked(name) + ".draft");

    private string Below(params string[] names) =>
        names.Aggregate(root, (folder, name) =>
            Path.Combine(folder, name) is var path && new FileInfo(path).LinkTarget is null
                ? path
                : throw new InvalidInputException(
                    $"'{name}' is a link, which could lead outside the working folder; use a copy."
                )
        );
}
