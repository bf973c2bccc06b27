using System.CommandLine;
using Posology.Reports;

namespace Posology.Cli.Commands.Trial;

/// <summary>The commands that list, check and copy a record.</summary>
internal sealed class AuditCommands(TrialOptions shared, Terminal terminal)
{
    public Command Log()
    {
        var command = new Command("log", Common.Describe("List every entry in the record.", "trial log study.trial"))
        {
            shared.Record,
            shared.Format,
        };
        command.SetAction(parsed =>
        {
            var history = shared.Open(parsed).Read();
            if (shared.WantsJson(parsed))
                terminal.Output.WriteLine(history.LogToJson());
            else
                terminal.Print(CommitteeReport.Log(history));
        });
        return command;
    }

    public Command Verify()
    {
        var hash = Common.Text(
            "--hash",
            "hash",
            "A hash from the minutes, or its first 12 characters, which some entry must have"
        );
        string help = Common.Describe(
            "Check the hash chain, and replay every decision and draw.",
            "trial verify study.trial --hash 9c59d3487db5"
        );
        var command = new Command("verify", help) { shared.Record, hash };
        command.SetAction(parsed =>
        {
            terminal.Doing("Replaying the record");
            var verified = shared.Open(parsed).Verify(parsed.GetValue(hash));
            terminal.Say($"{CommitteeReport.Verdict(verified)} {CommitteeReport.Seal(verified.History)}");
            foreach (string correction in verified.Corrected)
                terminal.Say(correction);
            if (verified.Minuted is not { } minuted)
                return;
            string entry = $"entry {minuted.Number} of {verified.History.LastEntry.Number}";
            terminal.Say($"The minuted hash is that of {entry}, so nothing up to it has changed.");
        });
        return command;
    }

    public Command Backup()
    {
        var copy = Common.Path("copy", "The backup's file: a new one, or an earlier backup of this record");
        string help = Common.Describe(
            "Copy the record safely, even while it is in use, and check the copy.",
            "trial backup study.trial backups/study.trial"
        );
        var command = new Command("backup", help) { shared.Record, copy };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(copy);
            var last = shared.OpenToWrite(parsed).Backup(path);
            terminal.Say($"{path} holds the record up to entry {last.Number}, whose hash is {last.Hash}.");
        });
        return command;
    }

    public Command Export()
    {
        var folder = Common.Path("dir", "The folder to write");
        string help = Common.Describe(
            "Write every study and snapshot as it was handed in, and the log.",
            "trial export study.trial archive"
        );
        var command = new Command("export", help) { shared.Record, folder };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            int files = CommitteeReport.Archive(shared.OpenToWrite(parsed), path);
            terminal.Say($"Wrote {Common.Count(files, "file")} to {path}. log.csv says which entry each belongs to.");
        });
        return command;
    }
}
