using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Posology.Cli.Web;

/// <summary>SHA-256 digests, by which a form says what it was made from without carrying all of it.</summary>
internal static class Digest
{
    // Each part's length comes first, so that "ab", "c" differs from "a", "bc".
    public static string Of(params IEnumerable<string> parts) =>
        Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(parts.Select(part => $"{part.Length}:{part}"))))
        );

    /// <summary>Of the names and bytes of the files that came with a form.</summary>
    public static string OfFiles(HttpRequest request) =>
        Of(request.ChosenFiles().SelectMany(file => new[] { file.Name, file.Sha256 }));
}
