using System.CommandLine;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Commands.Trial;

/// <summary>What the trial commands share: their options, opening the record, and showing where it stands.</summary>
internal sealed class TrialOptions(Terminal terminal)
{
    public Argument<string> Record { get; } = Common.Path("record", "The trial record, one SQLite file");
    public Option<string?> Author { get; } =
        Common.Text("--author", "name", "Who is making the entry; by default the user's login name");
    public Option<string?> Reason { get; } = Common.Text("--reason", "text", "Why, for the record");
    public Option<bool> DryRun { get; } = Common.Flag("--dry-run", "Show what would follow, and record nothing");
    public Option<string> Format { get; } = Common.Choice("--format", "How to print", "table", "json");

    /// <summary>A command that makes an entry with a reason, and then shows where the trial stands.</summary>
    /// <param name="command">The command, with its own options.</param>
    /// <param name="arguments">Its arguments after the record.</param>
    /// <param name="enter">Makes the entry, given the reason.</param>
    public Command Entering(
        Command command,
        Argument[] arguments,
        Func<TrialRecord, string, ParseResult, TrialHistory> enter
    )
    {
        foreach (var argument in arguments.Prepend(Record))
            command.Add(argument);
        foreach (var option in new Option[] { Reason, DryRun, Author, Format })
            command.Add(option);
        command.SetAction(parsed =>
            ShowEntry(enter(OpenToWrite(parsed), parsed.GetValue(Reason) ?? "", parsed), parsed)
        );
        return command;
    }

    public TrialRecord Open(ParseResult parsed) =>
        new(parsed.GetRequiredValue(Record), parsed.GetValue(Author))
        {
            IsDryRun = parsed.GetValue(DryRun),
            Cancellation = terminal.Cancellation,
        };

    public TrialRecord OpenToWrite(ParseResult parsed)
    {
        terminal.BeginWriting();
        return Open(parsed);
    }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(Format) == "json";

    public void ShowEntry(TrialHistory history, ParseResult parsed)
    {
        Show(history, parsed, withChanges: !history.IsRepeat);
        if (history.IsRepeat)
            terminal.Note($"That had been done already, so nothing was recorded. {CommitteeReport.Seal(history)}");
        else if (parsed.GetValue(DryRun))
            terminal.Note("This was a dry run: the record is unchanged.");
        else
            terminal.Note($"Recorded. {CommitteeReport.Seal(history)}");
    }

    public void Show(TrialHistory history, ParseResult parsed, bool withChanges)
    {
        if (WantsJson(parsed))
        {
            terminal.Output.WriteLine(history.ToJson());
            return;
        }

        terminal.Print(CommitteeReport.Status(history));
        if (parsed.CommandResult.Command.Name == "update")
            terminal.Print(CommitteeReport.Receipt(history));
        if (withChanges)
            terminal.Print(CommitteeReport.Changes(history));
        if (history.Status.IsHeld)
            terminal.Note(
                "Record the committee's decision with posology trial answer, or with posology trial override."
            );
    }
}
