using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Posology.Configuration;
using Posology.Files.Patients;

namespace Posology.Cli.Web;

/// <summary>Reads forms and their files as they arrive, within their route's limit.</summary>
internal static class Uploads
{
    /// <summary>
    /// A browser shows a refusal only if its upload was read to the end, so this much is read and thrown away.
    /// </summary>
    public const int MostDrainedBytes = 512 * UploadLimit.Megabyte;

    private const int MostParts = 1100;

    /// <summary>Reads any form once, so that it is at hand to the route, and lets go of its files afterwards.</summary>
    public static async Task Receive(HttpContext context, RequestDelegate next, WorkingFolder folder)
    {
        List<UploadedFile> files = [];
        context.Features.Set(files);
        try
        {
            if (HttpMethods.IsPost(context.Request.Method))
                await ReadForm(
                    context.Request,
                    context.GetEndpoint()?.Metadata.GetMetadata<UploadLimit>() ?? UploadLimit.Usual,
                    folder
                );
            await next(context);
        }
        finally
        {
            files.FindAll(file => !file.IsHeld).ForEach(file => file.Dispose());
        }
    }

    /// <summary>Null if the field is empty.</summary>
    public static string? Field(this HttpRequest request, string name) =>
        request.Form[name].ToString().Trim() is { Length: > 0 } text ? text : null;

    /// <summary>The same, for a name, in which a space at either end counts.</summary>
    public static string? AsSent(this HttpRequest request, string name) =>
        request.Form[name].ToString() is { Length: > 0 } text ? text : null;

    public static (byte[] Content, string Name) File(this HttpRequest request)
    {
        if (request.ChosenFiles() is not [var file])
            throw new InvalidInputException("choose a file first.");
        byte[] content = new byte[file.Length];
        using var stream = file.Open();
        stream.ReadExactly(content);
        return (content, file.Name);
    }

    public static List<UploadedFile> ChosenFiles(this HttpRequest request) =>
        request.HttpContext.Features.Get<List<UploadedFile>>() ?? [];

    /// <summary>The patient files of a form. Several stand for a folder.</summary>
    public static Export Export(this HttpRequest request)
    {
        Dictionary<string, Func<Stream>> files = [];
        foreach (var file in request.ChosenFiles())
        {
            if (!files.TryAdd(file.Name, file.Open))
                throw new InvalidInputException("two of the files have the same name; choose each once.");
        }

        return files.Count > 0
            ? Files.Patients.Export.FromStreams(files)
            : throw new InvalidInputException("choose a file first.");
    }

    private static async Task ReadForm(HttpRequest request, UploadLimit limit, WorkingFolder folder)
    {
        if (!request.HasFormContentType)
            throw new BadHttpRequestException("A form was expected.");
        string? boundary = HeaderUtilities.RemoveQuotes(MediaTypeHeaderValue.Parse(request.ContentType).Boundary).Value;
        bool isWithinLimit =
            !(request.ContentLength > limit.RequestBytes)
            && (
                boundary is null
                    ? await ReadPlain(request)
                    : await ReadParts(request, new(boundary, request.Body), limit, folder)
            );
        if (isWithinLimit)
            return;
        await request.Body.CopyToAsync(Stream.Null);
        throw new BadHttpRequestException(limit.TooLarge, StatusCodes.Status413PayloadTooLarge);
    }

    private static async Task<bool> ReadPlain(HttpRequest request)
    {
        if (await TextOf(request.Body, UploadLimit.FieldBytes) is not { } text)
            return false;
        using var reader = new FormReader(text) { ValueLengthLimit = UploadLimit.FieldBytes };
        request.Form = new FormCollection(reader.ReadForm());
        return true;
    }

    /// <returns>False if it is over the limit.</returns>
    private static async Task<bool> ReadParts(
        HttpRequest request,
        MultipartReader parts,
        UploadLimit limit,
        WorkingFolder folder
    )
    {
        var fields = new KeyValueAccumulator();
        var files = request.ChosenFiles();
        int fieldBytes = 0;
        for (int count = 0; await parts.ReadNextSectionAsync() is { } part; count++)
        {
            if (count == MostParts || part.GetContentDispositionHeader() is not { } header)
                throw new BadHttpRequestException("The form has too many parts, or one with no name.");
            if (part.AsFileSection() is { FileName: [_, ..] name })
            {
                long room = limit.FileBytes - files.Sum(file => file.Length);
                if (
                    await UploadedFile.Receive(name.Split('/', '\\')[^1], part.Body, room, folder.ScratchPath)
                    is not { } file
                )
                    return false;
                files.Add(file);
            }
            else if (await TextOf(part.Body, UploadLimit.FieldBytes - fieldBytes) is { } value)
            {
                fieldBytes += value.Length;
                fields.Append(HeaderUtilities.RemoveQuotes(header.Name).ToString(), value);
            }
            else
            {
                return false;
            }
        }

        request.Form = new FormCollection(fields.GetResults());
        return true;
    }

    /// <summary>Null if there is more than that.</summary>
    private static async Task<string?> TextOf(Stream body, int mostBytes)
    {
        using var text = new MemoryStream();
        byte[] buffer = new byte[1 << 12];
        for (int read; text.Length <= mostBytes && (read = await body.ReadAsync(buffer)) > 0; )
            text.Write(buffer, 0, read);
        return text.Length <= mostBytes
            ? System.Text.Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length)
            : null;
    }
}
