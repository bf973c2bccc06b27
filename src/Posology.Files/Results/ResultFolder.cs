using System.Text;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Files.Studies;
using Posology.Files.Writing;

namespace Posology.Files.Results;

/// <summary>Which of the files in a run's folder are Posology's to replace.</summary>
/// <param name="folder">The folder.</param>
/// <param name="studyFile">The file that the run's study was read from, if any.</param>
internal sealed partial class ResultFolder(string folder, string? studyFile)
{
    public const string CalibratedPreamble = "# Written by posology calibrate";

    // A set is written, or copied, well within this time.
    private static readonly TimeSpan OneWriting = TimeSpan.FromMinutes(1);

    private RunResults? earlierRun;

    public OutputFolder Files { get; } = new(folder);

    /// <summary>Refuses before a run begins whatever would keep it from writing these files.</summary>
    public void Check(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            string path = Files.PathOf(name);
            if (studyFile is not null && IsSameFile(path, studyFile))
            {
                throw new InvalidInputException(
                    "this is the study being run, and the run would replace it; write the results to another folder.",
                    path
                );
            }

            WriteGuard.Check(path, KindOf(name));
        }
    }

    public OutputKind KindOf(string name) =>
        name switch
        {
            RunResults.FileName => new("an earlier run's summary", IsSummary),
            PartialRun.CheckpointName => new("a checkpoint", IsPartialRun),
            PartialRun.ShardName => new("a shard", IsPartialRun),
            _ => new("from an earlier run", path => Files.IsListed(path) || IsFromEarlierVersion(path)),
        };

    // These go by their first bytes, so that running the command again mends a damaged one.
    private static bool IsSummary(string path) => SummaryOpening().IsMatch(OpeningOf(path));

    private static bool IsPartialRun(string path) => PartialRunOpening().IsMatch(OpeningOf(path));

    private static string OpeningOf(string path) => Encoding.UTF8.GetString(DataFile.OpeningOf(path, 200));

    // Ignoring case errs on the safe side where the file system does not.
    private static bool IsSameFile(string first, string second) =>
        string.Equals(Resolved(first), Resolved(second), StringComparison.OrdinalIgnoreCase);

    private static string Resolved(string path)
    {
        var file = new FileInfo(path);
        string target = (file.Exists ? file.ResolveLinkTarget(returnFinalTarget: true) : null)?.FullName
            ?? file.FullName;
        var folder = new FileInfo(target).Directory;
        string? linked = folder is { Exists: true }
            ? folder.ResolveLinkTarget(returnFinalTarget: true)?.FullName
            : null;
        return linked is null ? target : Path.Combine(linked, Path.GetFileName(target));
    }

    private static bool IsAsCalibrated(string path)
    {
        try
        {
            var file = TomlFile.Read(path);
            return file.Text.StartsWith(CalibratedPreamble, StringComparison.Ordinal)
                && file.Text.Split('\n', 2)[^1] == TomlWriter.Write(file.ToSettings());
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\A\{\s*""format"": ?\d+,\s*""version"": ?""[^""]*"",\s*""seed"":")]
    private static partial Regex SummaryOpening();

    [GeneratedRegex(@"\A\{""format"":\d+,""version"":""[^""]*"",""request"":")]
    private static partial Regex PartialRunOpening();

    /// <summary>Versions up to 1.1.0 kept no list, so their files are known by the run.json beside them.</summary>
    private bool IsFromEarlierVersion(string path)
    {
        string summary = Files.PathOf(RunResults.FileName);
        if (!File.Exists(summary) || !IsSummary(summary) || Files.IsListed(summary))
            return false;

        string name = Path.GetFileName(path);
        bool isAsOldAsRun = File.GetLastWriteTimeUtc(path) <= File.GetLastWriteTimeUtc(summary) + OneWriting;
        if (!ResultTables.Openings.TryGetValue(name, out string? opening))
            return isAsOldAsRun && IsAsCalibrated(path);
        if (!OpeningOf(path).StartsWith(opening, StringComparison.Ordinal))
            return false;
        if (EarlierRun() is not { } run)
            return isAsOldAsRun;
        if (!ResultTables.NamesFor(run.Plan, run.Calibration is not null).Contains(name))
            return false;

        // The tables of 1.1.0 can be made again to the letter. Those of 1.0.0 had fewer columns.
        string table = ResultTables.Table(run, name);
        string written = File.ReadAllText(path).Replace("\r\n", "\n", StringComparison.Ordinal);
        return run.Version == "1.0.0"
            ? isAsOldAsRun && table.StartsWith(written.Split('\n')[0], StringComparison.Ordinal)
            : written == table;
    }

    /// <summary>Null if it is damaged.</summary>
    private RunResults? EarlierRun()
    {
        try
        {
            return earlierRun ??= RunResults.Read(folder);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
