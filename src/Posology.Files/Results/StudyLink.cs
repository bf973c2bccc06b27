using System.Text;
using Posology.Files.Writing;

namespace Posology.Files.Results;

/// <summary>A folder's note of which file a run's study came from. It is made when the run begins, or is submitted.</summary>
internal static class StudyLink
{
    public static void Write(string folder, RunRequest request, string studyFile)
    {
        string relative = Path.GetRelativePath(folder, studyFile).Replace(Path.DirectorySeparatorChar, '/');
        new OutputFolder(folder).WriteNote(NameFor(request), Encoding.UTF8.GetBytes(relative));
    }

    /// <summary>Null if there is no note, or no such file.</summary>
    public static string? Read(string folder, RunRequest request)
    {
        string note = new OutputFolder(folder).NotePath(NameFor(request));
        string? file = File.Exists(note) ? Path.Combine(folder, File.ReadAllText(note)) : null;
        return File.Exists(file) ? Path.GetFullPath(file) : null;
    }

    private static string NameFor(RunRequest request) => $"study-of-{request.Hash()[..12]}.txt";
}
