using System.Text.RegularExpressions;
using Posology.Configuration;

namespace Posology.Cli.Web;

/// <summary>
/// The only way from a request to a file. Every path is made of plain names below the root, none of them a link.
/// </summary>
internal sealed partial class WorkingFolder(string root)
{
    public const string Bin = "deleted studies";

    private const string DraftsFolder = ".posology-drafts";
    private const string Runs = "results";

    // A date passes for a hash, so a name alone does not show that a folder is a run's.
    private static readonly string[] MarksOfRun = ["run.json", "checkpoint.json", ".posology"];
    private static readonly string[] RecordEndings = [".trial", ".sqlite", ".db"];

    public IEnumerable<string> StudyFiles => NamesIn(root, ".toml");

    public IEnumerable<string> Drafts => NamesIn(Below(DraftsFolder), ".json");

    /// <summary>Tells this folder from another that the page has been started in.</summary>
    public string Key => Digest.Of(root)[..8];

    public IEnumerable<string> Records =>
        Listed(root)
            .Where(file => file is FileInfo && RecordEndings.Contains(file.Extension))
            .Select(file => file.Name);

    public IEnumerable<DirectoryInfo> RunsOf(string study) =>
        Listed(Below(Runs))
            .OfType<DirectoryInfo>()
            .Where(run => StudyOf(run.Name) == study && HashEnding().IsMatch(run.Name))
            .Where(run => Array.Exists(MarksOfRun, name => Path.Exists(Path.Combine(run.FullName, name))))
            .OrderByDescending(run => run.LastWriteTimeUtc);

    /// <summary>A run's folder is named for its study and its hash.</summary>
    public static string StudyOf(string run) => run[..Math.Max(0, run.LastIndexOf('-'))];

    public string StudyPath(string name) => Below(Checked(name) + ".toml");

    public string DraftPath(string name) => Below(DraftsFolder, Checked(name) + ".json");

    public string PlainDraftPath(string name) => Below(DraftsFolder, Checked(name) + ".draft");

    /// <summary>An unused hidden name.</summary>
    public string ScratchPath() => Below($".posology-{Guid.NewGuid():N}.upload");

    public string DeletedPath(string name) => Below(Bin, Checked(name) + ".toml");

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

    private static IEnumerable<string> NamesIn(string folder, string ending) =>
        Listed(folder)
            .Where(file => file is FileInfo && file.Extension == ending)
            .Select(file => Path.GetFileNameWithoutExtension(file.Name))
            .Where(name => Plain().IsMatch(name));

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
                "a name has up to 200 characters. It cannot hold any of \\ / : * ? \" < > |, nor begin or end with a dot or a space."
            );

    // What Windows allows, less hidden files. The first part rules out its device names.
    [GeneratedRegex(
        @"^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|\z))(?![. ])[^\\/:*?""<>|\p{Cc}]{1,200}(?<![. ])\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Plain();

    [GeneratedRegex(@"-[0-9a-f]{8}\z")]
    private static partial Regex HashEnding();

    private string Below(params string[] names) =>
        names.Aggregate(root, (folder, name) =>
            Path.Combine(folder, name) is var path && new FileInfo(path).LinkTarget is null
                ? path
                : throw new InvalidInputException(
                    $"'{name}' is a link, which could lead outside the working folder; use a copy."
                )
        );
}
