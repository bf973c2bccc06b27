using System.CommandLine;
using System.Text.RegularExpressions;
using Posology.Cli;
using Posology.Files.Studies;
using static Posology.Tests.Support.ManualPage;

namespace Posology.Tests.Product;

/// <summary>What the manual shows must work.</summary>
public sealed partial class ManualTests : Scratch
{
    private static readonly string[] Pages =
    [
        Repository.PathOf("README.md"),
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md"),
    ];
    private static readonly Terminal Silent = new(
        TextWriter.Null,
        TextWriter.Null,
        false,
        false,
        CancellationToken.None
    );

    [Fact]
    public void EveryCommandShownIsValidAndEveryHelpHasAnExample()
    {
        var root = Tool.Commands(Silent);
        List<Command> commands =
        [
            root,
            .. root.Subcommands,
            .. root.Subcommands.SelectMany(command => command.Subcommands),
        ];
        Assert.All(commands, command =>
            Assert.Contains("Example: posology ", command.Description, StringComparison.Ordinal)
        );
        Assert.Contains(
            "Example: posology trial assign",
            Run("trial", "assign", "--help").Succeeded(),
            StringComparison.Ordinal
        );
        var shown = commands
            .Select(command => command.Description!.Replace("Example: ", "", StringComparison.Ordinal))
            .Concat(Pages.SelectMany(Blocks).Where(block => block.Kind is "sh" or "text").Select(block => block.Text));
        Assert.All(shown.SelectMany(Commands), words => Assert.Empty(root.Parse(words).Errors));
        Assert.All(commands.Skip(1), command =>
            Assert.Contains(
                $"`{command.Name}",
                File.ReadAllText(Repository.PathOf("docs/commands.md")),
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void EveryWholeStudyShownIsValid()
    {
        var studies = Pages
            .SelectMany(Blocks)
            .Where(block => block.Kind == "toml" && block.Text.Contains("doses =", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(studies);
        Assert.All(studies, block => Assert.Empty(StudyFile.Parse(block.Text).Warnings));
    }

    [Fact]
    public void EveryLinkLeadsSomewhere() =>
        Assert.All(Pages, page => Assert.All(Link().Matches(File.ReadAllText(page)), link =>
            {
                string target =
                    link.Groups[1].Length == 0
                        ? page
                        : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
                Assert.True(Path.Exists(target), target);
                if (link.Groups[2].Length > 0)
                    Assert.Contains(
                        link.Groups[2].Value,
                        File.ReadLines(target)
                            .Where(line => line.StartsWith('#'))
                            .Select(line =>
                                line.TrimStart('#', ' ')
                                    .Replace(",", "", StringComparison.Ordinal)
                                    .Replace("'", "", StringComparison.Ordinal)
                                    .Replace(".", "", StringComparison.Ordinal)
                                    .Replace(' ', '-')
                                    .ToLowerInvariant()
                            )
                    );
            }));

    [Fact]
    public void TheLibraryPageShowsTheExampleAndItRuns()
    {
        Assert.Equal(
            new[] { "Program", "ThreePlusThree" }.Select(name =>
                File.ReadAllText(Repository.PathOf($"examples/library/{name}.cs"))
            ),
            Blocks(Repository.PathOf("docs/library.md")).Select(block => block.Text)
        );
        string library = Path.Combine(AppContext.BaseDirectory, "Library.dll");
        string output = Finish(Start("dotnet", [library], ("TMPDIR", Folder), ("TMP", Folder))).Succeeded();
        Assert.Equal(2, Directory.GetFiles(Folder, "*.docx", SearchOption.AllDirectories).Length);
        Assert.All(
            ["3+3 in middle", "cautious BOIN in middle", "Treat the next 3 patients at level 2 (20 mg)"],
            words => Assert.Contains(words, output, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void TheRScriptRuns()
    {
        Effort.SkipUnlessFull();
        string rscript = Require("Rscript");
        string[] probe = ["-e", "library(processx); library(jsonlite)"];
        Assert.SkipUnless(
            Finish(Start(rscript, probe)).Exit == 0,
            "R's packages processx and jsonlite are not installed."
        );
        string library = Directory.CreateDirectory(At("library")).FullName;
        Finish(Start(Require("R"), ["CMD", "INSTALL", $"--library={library}", Repository.PathOf("r")])).Succeeded();
        string script = Write("example.R", Blocks(Repository.PathOf("docs/from-r.md")).Last().Text);
        string output = Finish(Start(rscript, [script], ("R_LIBS", library), ("POSOLOGY_PATH", ToolPath))).Succeeded();
        Assert.Matches(@"3\+3 +middle +mtd +\d+[\s\S]*Treat the next 3 patients at level 2", output);
    }

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
