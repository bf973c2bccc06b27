using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace Posology.Tests.Support;

/// <summary>What a page of the manual shows in its code blocks.</summary>
internal static partial class ManualPage
{
    public static IEnumerable<(string Kind, string Text)> Blocks(string path) =>
        Fence().Matches(File.ReadAllText(path)).Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    /// <summary>The arguments of each line that runs the tool.</summary>
    public static IEnumerable<string[]> Commands(string text) =>
        text.Split('\n')
            .Where(line => line.StartsWith("posology ", StringComparison.Ordinal))
            .Select(line => CommandLineParser.SplitCommandLine(line).Skip(1).ToArray());

    [GeneratedRegex(@"^```(.+?)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
