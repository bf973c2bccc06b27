using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Posology.Cli;
using Posology.Files.Studies;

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

    /// <summary>
    /// Each page is followed from the top. A TOML block is added to the page's study, as its text says.
    /// </summary>
    [Theory]
    [InlineData("design-a-trial.md")]
    [InlineData("run-a-trial.md")]
    [InlineData("cluster.md")]
    public void AGuideCanBeFollowed(string page)
    {
        foreach (var (kind, text) in Blocks(Repository.PathOf($"docs/{page}")))
        {
            if (kind == "toml")
                File.AppendAllText(At("dreamm/study.toml"), $"\n{text}");
            if (kind.StartsWith("csv ", StringComparison.Ordinal))
                Write(kind[4..], text);
            foreach (string[] words in kind == "sh" ? Commands(text) : [])
                Finish(
                        Launch(
                            words[0] is "simulate" or "calibrate"
                                ? [.. words, "--trials", $"{Effort.Count(10, 100)}"]
                                : words
                        )
                    )
                    .Succeeded();
        }

        Assert.True(Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).Length > 5);
    }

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
    public void EverySettingIsOnTheStudyFilesPage()
    {
        var study = StudyOf(
            "stage1 = { crm = {}, blrm = {}, boin12 = {}, interval = {}, tite_crm = {} }",
            string.Concat(
                new[] { "focus", "dfce", "u-boin", "gen-1-2", "3+3", "boin" }.Select(kind =>
                    $"[[design]]\nkind = \"{kind}\"\n"
                )
            ) + "[[sweep]]\nsetting = \"limits.min_rmst\"\nvalues = [2]"
        );
        string manual =
            File.ReadAllText(Repository.PathOf("docs/study-file.md"))
            + File.ReadAllText(Repository.PathOf("docs/method.md"));
        var words = study
            .Log.Resolved.SelectMany(setting =>
                setting.Path.Split('.').Concat(setting.Kind == SettingKind.Choice ? setting.Choices : [])
            )
            .Where(word => !char.IsAsciiDigit(word[0]))
            .Distinct();
        Assert.All(words, word => Assert.Matches($@"[`.\[]{Regex.Escape(word)}[`.\]]", manual));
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

    private static IEnumerable<(string Kind, string Text)> Blocks(string page) =>
        Fence().Matches(File.ReadAllText(page)).Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    private static IEnumerable<string[]> Commands(string text) =>
        text.Split('\n')
            .Where(line => line.StartsWith("posology ", StringComparison.Ordinal))
            .Select(line => CommandLineParser.SplitCommandLine(line).Skip(1).ToArray());

    [GeneratedRegex(@"^```(.+?)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
