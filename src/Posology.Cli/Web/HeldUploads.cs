using Microsoft.AspNetCore.Http;
using Posology.Configuration;
using Posology.Files.Patients;

namespace Posology.Cli.Web;

/// <param name="Key">The digest of the files' names and bytes.</param>
internal sealed record HeldUpload(string Key, string Name);

/// <summary>
/// The latest uploads. A browser will not fill a file's field in again, so after a preview its files wait here.
/// </summary>
internal sealed class HeldUploads
{
    public const int Most = 10;

    private readonly Recent<Held> held = new(Most, mostBytes: 2 * UploadLimit.Export.FileBytes)
    {
        Forget = upload => upload.Files.ForEach(file => file.Dispose()),
    };

    /// <summary>The files just chosen, or else those that this form sent before; null if there are neither.</summary>
    public HeldUpload? Receive(HttpRequest request)
    {
        if (request.ChosenFiles().Count == 0)
            return request.Field("upload") is { } sent && held.Find(sent) is { } earlier
                ? new(sent, earlier.Export.Name)
                : null;

        string key = Digest.OfFiles(request);
        var files = request.ChosenFiles();
        var upload = held.Find(key) ?? new(request.Export(), files);
        upload.Files.ForEach(file => file.IsHeld = true);
        held.Keep(key, upload, files.Sum(file => file.Length));
        return new(key, upload.Export.Name);
    }

    public Export? Find(HeldUpload? upload) => held.Find(upload?.Key)?.Export;

    /// <exception cref="InvalidInputException">There is none, or it is no longer kept.</exception>
    public Export Require(HeldUpload? upload, HttpRequest request) =>
        Find(upload)
        ?? throw new InvalidInputException(
            request.Field("upload") is null
                ? "choose a file first."
                : "the file that you sent is no longer kept; choose it again."
        );

    private sealed record Held(Export Export, List<UploadedFile> Files);
}
