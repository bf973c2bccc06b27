using System.Diagnostics;
using Posology.Reports.Documents;
using Spectre.Console;
using Paragraph = Posology.Reports.Documents.Paragraph;
using Table = Posology.Reports.Documents.Table;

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
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DrawEvery = TimeSpan.FromSeconds(0.1);

    /// <summary>A file or a pipe gets whole lines, which programs can search.</summary>
    public TextLayout OutputLayout { get; init; } = TextLayout.Unlimited;
    public TextLayout ErrorsLayout { get; init; } = TextLayout.Unlimited;

    /// <summary>Prints beside the results, where it cannot spoil what a program reads.</summary>
    public Terminal Aside =>
        this with
        {
            Output = Errors,
            OutputIsScreen = ErrorsAreScreen,
            OutputLayout = ErrorsLayout,
        };

    public void Note(string text) => Aside.Say(text);

    public void Say(string text) => Say(text, indent: 0);

    /// <summary>For a line to be copied, which must stay whole.</summary>
    public void SayWhole(string text) => Output.WriteLine(Printable(text));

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
            Note($"warning: {warning}");
    }

    public void Print(IEnumerable<Block> blocks)
    {
        foreach (var block in blocks.Where(block => block is not Figure))
        {
            Print(block);
            if (block is not Heading)
                Output.WriteLine();
        }
    }

    /// <summary>Runs work under a progress bar, or in a log under a line every few seconds.</summary>
    public T WithProgress<T>(Func<Action<string, double>, T> work)
    {
        if (!ErrorsAreScreen)
            return work(Every(LogEvery, (words, _) => Note(words)));

        var bar = ConsoleOn(Errors)
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn());
        return bar.Start(context =>
        {
            var task = context.AddTask("Simulating", maxValue: 1);
            return work(Every(DrawEvery, (words, share) =>
                {
                    task.Description = words;
                    task.Value = Math.Min(share, 0.999);
                }));
        });
    }

    private static Action<string, double> Every(TimeSpan interval, Action<string, double> show)
    {
        var timeLeft = new TimeLeft();
        var sinceShown = Stopwatch.StartNew();
        return (pass, share) =>
        {
            lock (sinceShown)
            {
                if (sinceShown.Elapsed < DrawEvery)
                    return;
                string words = timeLeft.Describe(pass, share);
                if (sinceShown.Elapsed < interval)
                    return;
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

    // A control character in a user's text could otherwise move the cursor or recolour the screen.
    private static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;

    private static IAnsiConsole ConsoleOn(TextWriter screen) =>
        AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(screen),
                Interactive = InteractionSupport.Yes,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );

    private void Say(string text, int indent)
    {
        foreach (string line in OutputLayout.Lines(Printable(text), indent))
            Output.WriteLine(line);
    }

    private void Print(Block block)
    {
        switch (block)
        {
            case Heading heading:
                Say(heading.Text);
                break;
            case Paragraph { Tone: Tone.Warning } warning:
                Say($"! {warning.Text}", indent: 2);
                break;
            case Paragraph paragraph:
                Say(paragraph.Text);
                break;
            case Bullets bullets:
                foreach (string item in bullets.Items)
                    Say($"- {item}", indent: 2);
                break;
            case Table table:
                foreach (var part in OutputLayout.Parts(table))
                    PrintPart(part);
                break;
        }
    }

    private void PrintPart(Table table)
    {
        Say(table.Caption);
        bool hasMarks = table.Rows.Any(row => row.Any(entry => entry.Marked));
        bool showsBold = hasMarks && OutputIsScreen && ConsoleOn(Output).Profile.Capabilities.Ansi;
        foreach (var line in OutputLayout.Lines(table))
            Output.WriteLine(string.Concat(line.Select(Styled)).TrimEnd());

        string Styled(Entry cell) =>
            showsBold && cell.Marked ? $"\e[1m{Printable(cell.Text)}\e[0m" : Printable(cell.Text);
    }
}
