using System.Security.Cryptography;
using System.Text;
using Posology.Studies;

namespace Posology.Files;

/// <summary>What stored files say about where they came from.</summary>
internal static class Provenance
{
    public static string Version { get; } = typeof(Study).Assembly.GetName().Version?.ToString(3) ?? "0.0.0";

    /// <summary>SHA-256, in hex.</summary>
    public static string Hash(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Hash(string text) => Hash(Encoding.UTF8.GetBytes(text));
}
