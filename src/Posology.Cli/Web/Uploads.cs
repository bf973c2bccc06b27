using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Posology.Configuration;
using Posology.Files.Patients;

namespace Posology.Cli.Web;

/// <summary>Reads forms and their files, within the size limit.</summary>
internal static class Uploads
{
    /// <summary>
    /// A browser shows a refusal only if its upload was read to the end, so this much is read and thrown away.
    /// </summary>
    public const int MostDrainedBytes = 512 * Megabyte;

    public const int MostBytes = 250 * Megabyte;

    private const int Megabyte = 1 << 20;
    private const int MostRequestBytes = MostBytes + Megabyte;

    public static string TooLarge { get; } =
        $"The upload is larger than the limit of {MostBytes / Megabyte} MB. "
        + "Check that it is right, or use the command line.";

    public static async Task Limit(HttpRequest request)
    {
        if (request.ContentLength > MostRequestBytes)
        {
            await request.Body.CopyToAsync(Stream.Null);
            throw new BadHttpRequestException(TooLarge, StatusCodes.Status413PayloadTooLarge);
        }

        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            MostRequestBytes;

        // Read here once, the form is then at hand to every route.
        if (HttpMethods.IsPost(request.Method))
            _ = request.HasFormContentType
                ? await request.ReadFormAsync()
                : throw new BadHttpRequestException("A form was expected.");
    }

    /// <summary>Null if the field is empty.</summary>
    public static string? Field(this HttpRequest request, string name) =>
        request.Form[name].ToString().Trim() is { Length: > 0 } text ? text : null;

    public static (byte[] Content, string Name) File(this HttpRequest request)
    {
        if (request.Form.Files is not [var file] || file.FileName.Length == 0)
            throw new InvalidInputException("choose a file first.");
        return (BytesOf(file), NameOf(file));
    }

    /// <summary>A file's field that was left empty still sends a file, with no name.</summary>
    public static IEnumerable<IFormFile> ChosenFiles(this HttpRequest request) =>
        request.Form.Files.Where(file => file.FileName.Length > 0);

    /// <summary>The patient files of a form. Several stand for a folder.</summary>
    public static Export Export(this HttpRequest request)
    {
        Dictionary<string, byte[]> files = [];
        foreach (var file in request.ChosenFiles())
        {
            if (!files.TryAdd(NameOf(file), BytesOf(file)))
                throw new InvalidInputException("two of the files have the same name; choose each once.");
        }

        return files.Count > 0
            ? Files.Patients.Export.FromFiles(files)
            : throw new InvalidInputException("choose a file first.");
    }

    private static string NameOf(IFormFile file) => file.FileName.Split('/', '\\')[^1];

    private static byte[] BytesOf(IFormFile file)
    {
        byte[] content = new byte[file.Length];
        using var stream = file.OpenReadStream();
        stream.ReadExactly(content);
        return content;
    }
}
