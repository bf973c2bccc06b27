using System.Text.Json;
using Posology.Files.Writing;

namespace Posology.Files.Results;

/// <summary>
/// What a finished run was asked to do. A calibration's run.json has only the check of
/// its winner. This is a note beside the results, and they are whole without it.
/// </summary>
/// <param name="Summary">The SHA-256 of the run.json that it belongs to.</param>
internal sealed record RunOrigin(string Summary, RunRequest Request)
{
    private const string Name = "origin.json";

    public void WriteIn(string folder) =>
        new OutputFolder(folder).WriteNote(Name, JsonSerializer.SerializeToUtf8Bytes(this, Json.Compact));

    /// <summary>Null if the folder's run has none.</summary>
    public static RunOrigin? Read(string folder)
    {
        try
        {
            var origin = JsonSerializer.Deserialize<RunOrigin>(
                File.ReadAllBytes(new OutputFolder(folder).NotePath(Name)),
                Json.Compact
            );
            return origin?.Summary == Provenance.Hash(File.ReadAllText(Path.Combine(folder, RunResults.FileName)))
                ? origin
                : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
