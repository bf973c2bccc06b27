using System.Diagnostics;
using System.Text.Json;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Reports;
using Spectre.Console;

namespace Posology.Cli;

/// <summary>Where a command writes: results to the output, progress and warnings to the errors.</summary>
internal sealed record Terminal(
    TextWriter Output,
    TextWriter Errors,
    bool OutputIsScreen,
    bool ErrorsAreScreen,
    CancellationToken Cancellation
)
{
    private static readonly TimeSpan FirstLog = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DrawEvery = TimeSpan.FromSeconds(0.1);

    /// <summary>A file or a pipe gets whole lines, which programs can search.</summary>
    public TextLayout OutputLayout { get; init; } = TextLayout.Unlimited;
    public TextLayout ErrorsLayout { get; init; } = TextLayout.Unlimited;

    /// <summary>Whether each error and warning is one line of JSON, for a program to read.</summary>
    public bool SpeaksJson { get; init; }

    /// <summary>Null unless it is a process of its own.</summary>
    public Watch? Watch { get; init; }

    /// <summary>Gives null while the output can be written.</summary>
    public Func<string?> WhyOutputFailed { get; init; } = () => null;

    /// <summary>Prints beside the results, where it cannot spoil what a program reads.</summary>
    public Terminal Aside =>
        this with
        {
            Output = Errors,
            OutputIsScreen = ErrorsAreScreen,
            OutputLayout = ErrorsLayout,
        };

    /// <summary>Names the step under way, which is shown if it takes long.</summary>
    /// <param name="words">Null if the command shows what it is doing by itself.</param>
    public void Doing(string? words) => Watch?.Doing(words);

    /// <summary>From here on Ctrl-C only sets <see cref="Cancellation"/>, and no longer ends the command at once.</summary>
    public void BeginWriting() => Watch?.BeginWriting();

    public void Note(string text) => Aside.Say(text);

    public void Say(string text)
    {
        foreach (string line in OutputLayout.Lines(text))
            Output.WriteLine(line);
    }

    /// <summary>For a line to be copied, which must stay whole.</summary>
    public void SayWhole(string text) => Output.WriteLine(TextLayout.Unlimited.Lines(text)[0]);

    /// <summary>Says what was done, and which command comes next.</summary>
    public void Suggest(string done, params string[] arguments)
    {
        string command = $"posology {string.Join(' ', arguments.Select(Quoted))}";
        if (OutputLayout == TextLayout.Unlimited)
        {
            SayWhole($"{done} {command}");
            return;
        }

        Say(done);
        SayWhole($"  {command}");
    }

    public void Warn(IEnumerable<object> warnings)
    {
        foreach (object warning in warnings)
            Report("warning", warning);
    }

    public void Fail(object problem) => Report("error", problem);

    public void Print(Section section)
    {
        bool showsBold = OutputIsScreen && section.HasMarks && ConsoleOn(Output).Profile.Capabilities.Ansi;
        foreach (string line in section.ToLines(OutputLayout, showsBold))
            Output.WriteLine(line);
    }

    /// <summary>Runs work under a progress bar, or in a log under a line every few seconds.</summary>
    public T WithProgress<T>(Func<RunMonitor, T> work)
    {
        if (!ErrorsAreScreen)
            return work(Monitor(LogEvery, Log));

        Doing(null);
        var bar = ConsoleOn(Errors)
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn());
        return bar.Start(context =>
        {
            var task = context.AddTask("Working", maxValue: 1);
            return work(Monitor(DrawEvery, Draw));

            // A full bar would vanish between passes.
            void Draw(string words, double share)
            {
                task.Description = words;
                task.Value = Math.Min(share, 0.999);
            }
        });
    }

    private void Report(string level, object what)
    {
        if (!SpeaksJson)
        {
            Note($"{level}: {what}");
            return;
        }

        var problem = what as InputProblem ?? new($"{what}");
        var fields = new
        {
            level,
            text = $"{problem}",
            message = problem.Message,
            file = problem.File,
            line = problem.Line,
            setting = problem.Setting,
        };
        Errors.WriteLine(JsonSerializer.Serialize(fields));
    }

    private void Log(string words, double share)
    {
        Watch?.HasSpoken();
        Note(words);
    }

    private RunMonitor Monitor(TimeSpan interval, Action<string, double> show) =>
        new()
        {
            Progress = Every(interval, show),
            Notice = Note,
            Cancellation = Cancellation,
        };

    private static Action<string, double> Every(TimeSpan interval, Action<string, double> show)
    {
        var timeLeft = new TimeLeft();
        var sinceShown = Stopwatch.StartNew();
        var wait = interval < FirstLog ? interval : FirstLog;
        return (pass, share) =>
        {
            lock (sinceShown)
            {
                if (sinceShown.Elapsed < DrawEvery)
                    return;
                string words = timeLeft.Describe(pass, share);
                if (sinceShown.Elapsed < wait)
                    return;
                wait = interval;
                sinceShown.Restart();
                show(words, share);
            }
        };
    }

    // Double quotes serve cmd, PowerShell and sh alike, unless sh would still expand something inside them.
    private static string Quoted(string argument)
    {
        bool isPlain = argument.All(letter =>
            char.IsLetterOrDigit(letter)
            || letter is '.' or '/' or '-' or '_' or ':'
            || letter == Path.DirectorySeparatorChar
        );
        if (isPlain)
            return argument;
        if (OperatingSystem.IsWindows())
            return $"\"{argument.TrimEnd('\\')}\"";
        return argument.AsSpan().ContainsAny("$`\"\\!") ? Slurm.Quote(argument) : $"\"{argument}\"";
    }

    private static IAnsiConsole ConsoleOn(TextWriter screen) =>
        AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(screen),
                Interactive = InteractionSupport.Yes,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
}
