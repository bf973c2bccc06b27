using Microsoft.AspNetCore.Http;
using Posology.Files.Patients;

namespace Posology.Cli.Web;

/// <param name="Key">The digest of the files' names and bytes.</param>
internal sealed record HeldUpload(string Key, string Name);

/// <summary>
/// The latest uploads. A browser will not fill a file's field in again, so after a preview its files wait in memory.
/// </summary>
internal sealed class HeldUploads
{
    public const int Most = 10;

    private readonly Recent<Export> held = new(Most, mostBytes: 2L * Uploads.MostBytes);

    /// <summary>The files just chosen, or else those that this form sent before; null if there are neither.</summary>
    public HeldUpload? Receive(HttpRequest request)
    {
        if (!request.ChosenFiles().Any())
            return request.Field("upload") is { } sent && held.Find(sent) is { } earlier
                ? new(sent, earlier.Name)
                : null;

        string key = Digest.OfFiles(request);
        var export = request.Export();
        held.Keep(key, export, request.ChosenFiles().Sum(file => file.Length));
        return new(key, export.Name);
    }

    public Export? Find(HeldUpload? upload) => held.Find(upload?.Key);
}
