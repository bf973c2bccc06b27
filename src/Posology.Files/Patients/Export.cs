using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;
using System.IO.Enumeration;
using System.Text;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>What a data manager sent: one file, or a folder of them.</summary>
public sealed class Export
{
    private const int MostFiles = 1000;

    private static readonly string[] DataExtensions =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xlsm",
        ".xpt",
        ".json",
        ".ndjson",
        ".dsjc",
    ];

    internal Export(string name, IReadOnlyList<DataFile> files, bool isFolder)
    {
        Name = name;
        Files = [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)];
        IsFolder = isFolder;
        if (files.Count > MostFiles)
            throw new InvalidInputException(
                $"there are more than {MostFiles} files here; name the export's own folder.",
                name
            );
    }

    /// <summary>As the user gave it.</summary>
    public string Name { get; }
    internal IReadOnlyList<DataFile> Files { get; }
    internal bool IsFolder { get; }

    /// <summary>The folders in it that have files of data. They are not read.</summary>
    internal IReadOnlyList<string> Subfolders { get; private init; } = [];
    internal bool IsDataFrame => Files is [{ IsDataFrame: true }];

    /// <summary>The files that may hold data, going by their names.</summary>
    internal IEnumerable<DataFile> DataFiles =>
        Files.Where(file => !IsFolder || DataExtensions.Contains(Path.GetExtension(file.Name).ToLowerInvariant()));

    internal static Export Of(byte[] content, string name) =>
        new(name, [new(name, DataFile.Opener(content))], isFolder: false);

    /// <summary>From files in memory, such as uploads. Several stand for a folder.</summary>
    /// <param name="files">Each file's name and content.</param>
    /// <param name="name">What messages call them, if there are several.</param>
    public static Export FromFiles(IReadOnlyDictionary<string, byte[]> files, string name = "upload")
    {
        ArgumentNullException.ThrowIfNull(files);
        return FromStreams(files.ToDictionary(file => file.Key, file => DataFile.Opener(file.Value)), name);
    }

    /// <summary>From files that are too large to hold in memory. Several stand for a folder.</summary>
    /// <param name="files">Each file's name, and how to open it afresh. Each stream must be able to seek.</param>
    /// <param name="name">What messages call them, if there are several.</param>
    [Experimental(Provisional.Id)]
    public static Export FromStreams(IReadOnlyDictionary<string, Func<Stream>> files, string name = "upload")
    {
        ArgumentNullException.ThrowIfNull(files);
        DataFile[] all = [.. files.Select(file => new DataFile(file.Key, file.Value))];
        foreach (var file in all)
            InputFile.Limit(file.Length, DataFile.MostBytes, file.Path);
        return all is [var only] ? new(only.Path, all, isFolder: false) : new(name, all, isFolder: true);
    }

    /// <summary>A CSV file that a program wrote from a data frame. Messages then count the data frame's rows, and name no file.</summary>
    [Experimental(Provisional.Id)]
    public static Export OfDataFrame(string path) => new(path, [new(path) { IsDataFrame = true }], isFolder: false);

    /// <summary>A file or a folder on disk. Each file is read when it is first needed.</summary>
    /// <exception cref="InvalidInputException">The folder cannot be read.</exception>
    public static Export At(string path)
    {
        if (!Directory.Exists(path))
            return new(path, [new(path)], isFolder: false);
        try
        {
            // Excel keeps a lock file beside an open workbook, and macOS a hidden file beside every other.
            var visible = new DirectoryInfo(path)
                .EnumerateFiles()
                .Where(file => file.Name is not (['.', ..] or ['~', '$', ..]));
            FileInfo[] files = [.. visible.Take(MostFiles + 1)];
            bool areKept = files.Sum(file => file.Length) <= DataFile.MostKeptBytes;
            var data = files.Select(file => new DataFile(Path.Combine(path, file.Name), areKept));
            return new(Path.TrimEndingDirectorySeparator(path), [.. data], isFolder: true)
            {
                Subfolders = SubfoldersWithData(path),
            };
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"the folder cannot be read: {exception.Message}", path);
        }
    }

    /// <summary>The files that a table could be in. There is at least one.</summary>
    /// <param name="pattern">The table's <c>file</c> setting; null if it has none.</param>
    internal DataFile[] Find(string? pattern)
    {
        DataFile[] readable = [.. DataFiles.Where(file => pattern is null || Matches(file, pattern))];
        DataFile[] found =
            readable.Length > 0 || pattern is null ? readable : [.. Files.Where(file => Matches(file, pattern))];
        if (found.Length > 0)
            return found;

        string names = Phrases.Some(Files.Select(file => $"'{file.Name}'"));
        string cause = pattern switch
        {
            _ when Files.Count == 0 => "the folder is empty.",
            null => $"the folder has no CSV, xlsx, SAS transport or Dataset-JSON file, only {names}.",
            _ => $"the study reads a table from '{pattern}', but there is only {names}; "
                + "give the whole export, or correct file under [[patients.table]].",
        };
        throw new InvalidInputException(cause, Name);
    }

    /// <summary>
    /// What a trial record keeps: the file, or an archive of the files that were read. Of a large export it keeps only
    /// their hashes, since every command checks the whole record.
    /// </summary>
    /// <returns>The bytes, and their name unless they are the one file itself.</returns>
    internal (byte[] Content, string? StoredAs) ForRecord(Receipt receipt)
    {
        DataFile[] used = [.. Files.Where(file => receipt.Tables.Any(table => table.File == file.Name))];
        string name = Path.GetFileName(Name);
        if (used.Sum(file => file.Length) > DataFile.MostKeptBytes)
            return (
                Encoding.UTF8.GetBytes(string.Concat(used.Select(file => $"{file.Sha256}  {file.Name}\n"))),
                $"{name}.sha256"
            );
        return IsFolder ? (Zipped(used), $"{name}.zip") : (used[0].AllBytes(), null);
    }

    private static string[] SubfoldersWithData(string path)
    {
        var below = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 };
        var visible = new DirectoryInfo(path)
            .EnumerateDirectories()
            .Where(folder => !folder.Name.StartsWith('.'))
            .Take(MostFiles);
        var withData = visible.Where(folder =>
            folder
                .EnumerateFiles("*", below)
                .Take(MostFiles)
                .Any(file => DataExtensions.Contains(file.Extension.ToLowerInvariant()))
        );
        return [.. withData.Select(folder => folder.Name).Order(StringComparer.Ordinal)];
    }

    private static bool Matches(DataFile file, string pattern) =>
        FileSystemName.MatchesSimpleExpression(pattern, file.Name)
        || FileSystemName.MatchesSimpleExpression(pattern, Path.GetFileNameWithoutExtension(file.Name));

    // With a fixed date, the same files make the same archive.
    private static byte[] Zipped(DataFile[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in files)
            {
                var entry = archive.CreateEntry(file.Name);
                entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(file.AllBytes());
            }
        }

        return bytes.ToArray();
    }
}
