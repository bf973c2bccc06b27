using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Posology.Cli.Commands;
using Posology.Cli.Commands.Trial;
using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Cli;

/// <summary>The command line: its commands, and how failures become messages and exit codes.</summary>
internal static partial class Tool
{
    public const int Success = 0;
    public const int NotAchieved = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
    private const string JsonProblems = "--json-problems";
    private const int MostProblems = 200;

    public static RootCommand Commands(Terminal terminal)
    {
        string help = Common.Describe(
            "Simulate, calibrate, report and run oncology dose-optimisation trials.",
            "init my-trial",
            "simulate my-trial/study.toml"
        );
        var root = new RootCommand(help)
        {
            InitCommand.Create(terminal),
            CheckCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            CalibrateCommand.Create(terminal),
            MergeCommand.Create(terminal),
            BoundariesCommand.Create(terminal),
            PathsCommand.Create(terminal),
            ReportCommand.Create(terminal),
            AnalyzeCommand.Create(terminal),
            MapCommand.Create(terminal),
            TrialCommand.Create(terminal),
            ServeCommand.Create(terminal),
        };
        root.Directives.Clear();
        return root;
    }

    public static int Run(string[] args, Terminal terminal)
    {
        // It comes before the command, so that it holds for a command line that cannot be parsed.
        if (args is [JsonProblems, .. var rest])
            return Run(rest, terminal with { SpeaksJson = true });

        // An argument that starts with @ is a name like any other, and not a file of further arguments.
        string[] words = args is [] or ["trial"] ? [.. args, "--help"] : args;
        var parsed = Commands(terminal).Parse(words, new() { ResponseFileTokenReplacer = null });
        string[] errors = UnknownOption(words, parsed) is { } option
            ?
            [
                $"this command has no option '{option}'. "
                    + "If that is a name, put -- before it, or = between it and its option.",
            ]
            : [.. parsed.Errors.Select(error => error.Message)];
        if (errors.Length == 0)
            return AfterOutput(Invoke(parsed, terminal), parsed, terminal);

        foreach (string error in errors)
            terminal.Fail(error);
        terminal.Note("Add --help to see what the command takes.");
        return BadInput;
    }

    // The parser takes an option that it does not know for a value, such as a patient's identifier.
    private static string? UnknownOption(string[] words, ParseResult parsed)
    {
        var typed = words.TakeWhile(word => word != "--").ToHashSet();
        Token? previous = null;
        foreach (var token in parsed.Tokens)
        {
            bool isForSbatch = previous is { Type: TokenType.Option, Value: "--sbatch" };
            bool isTypedValue = token.Type == TokenType.Argument && typed.Contains(token.Value);
            if (isTypedValue && !isForSbatch && LikeAnOption().IsMatch(token.Value))
                return token.Value;
            previous = token;
        }

        return null;
    }

    private static bool IsTrialCommand(ParseResult parsed) =>
        parsed.CommandResult.Parent is CommandResult { Command.Name: "trial" };

    private static int AfterOutput(int exit, ParseResult parsed, Terminal terminal)
    {
        terminal.Doing(null);
        terminal.Output.Flush();
        if (terminal.WhyOutputFailed() is not { } why)
            return exit;
        string done = IsTrialCommand(parsed)
            ? "Any entry that the command made has been recorded, and posology trial log shows it."
            : "Any file that the command wrote is whole.";
        terminal.Fail($"the output could not be written: {why}. {done}");
        return exit == Success ? BadInput : exit;
    }

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        try
        {
            return parsed.Invoke(
                new()
                {
                    Output = terminal.Output,
                    Error = terminal.Errors,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (InvalidInputException refusal)
        {
            foreach (var problem in refusal.Problems.Take(MostProblems))
                terminal.Fail(problem);
            if (refusal.Problems.Count > MostProblems)
                terminal.Fail($"and {refusal.Problems.Count - MostProblems} more.");
            return BadInput;
        }
        catch (BrokenRecordException broken)
        {
            terminal.Fail($"the record fails verification: {broken.Message} Restore it from a backup.");
            return NotAchieved;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            terminal.Fail($"a file could not be used: {exception.Message}");
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            terminal.Note(
                IsTrialCommand(parsed)
                    ? "Interrupted. Nothing was recorded."
                    : "Interrupted. Run the same command again to resume."
            );
            return Interrupted;
        }
    }

    // Word processors turn two hyphens into a dash.
    [GeneratedRegex(@"^[-–—]{1,2}\p{L}[\w-]*([=:].*)?$")]
    private static partial Regex LikeAnOption();
}
