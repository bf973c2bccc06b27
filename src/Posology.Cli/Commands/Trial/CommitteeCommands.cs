using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Cli.Commands.Trial;

/// <summary>The commands that record what the committee or the sponsor has decided.</summary>
internal sealed class CommitteeCommands(TrialOptions shared, Terminal terminal)
{
    public Command Answer()
    {
        var answer = Common.Path("answer", "continue lifts the holds; close closes every dose that they cover");
        answer.AcceptOnlyFromAmong("continue", "close");
        string help = Common.Describe(
            "Record the committee's answer to the safety holds in force.",
            "trial answer study.trial continue --reason \"Judged unrelated to the drug\""
        );
        return shared.Entering(new("answer", help), [answer], (record, reason, parsed) =>
            parsed.GetRequiredValue(answer) == "continue" ? record.LiftHolds(reason) : record.CloseHeldDoses(reason)
        );
    }

    public Command Override()
    {
        var close = Levels("--close", "Close a level for good");
        var reopen = Levels("--reopen", "Reopen a level; a rule that it still fails closes it again at the next look");
        var treat = Level("--treat", "Treat the next cohort at this level");
        var size = new Option<int>("--patients")
        {
            Description = "With --treat, the cohort's size",
            DefaultValueFactory = _ => 3,
            HelpName = "n",
        };
        var select = Level("--select", "End the trial and select this level");
        var stop = Common.Flag("--stop", "End the trial with no dose");
        var withdraw = new Option<string[]>("--withdraw")
        {
            Description = "Free the place of an assigned patient who was never treated; may be repeated",
            HelpName = "patient",
        };
        string help = Common.Describe(
            "Record a committee's departure from the design.",
            "trial override study.trial --close 5 --reason \"Late toxicity\""
        );
        var command = new Command("override", help) { close, reopen, treat, size, select, stop, withdraw };
        return shared.Entering(command, [], (record, reason, parsed) =>
        {
            // Levels count from 1, and the library's indexes from 0.
            var departure = new Departure
            {
                CloseDoseIndexes = Array.ConvertAll(parsed.GetValue(close) ?? [], level => level - 1),
                ReopenDoseIndexes = Array.ConvertAll(parsed.GetValue(reopen) ?? [], level => level - 1),
                TreatDoseIndex = parsed.GetValue(treat) - 1,
                CohortSize = parsed.GetValue(size),
                SelectDoseIndex = parsed.GetValue(select) - 1,
                Stop = parsed.GetValue(stop),
                WithdrawPatients = parsed.GetValue(withdraw) ?? [],
            };
            return record.Override(departure, reason);
        });
    }

    public Command Pause()
    {
        string help = Common.Describe(
            "Suspend enrolment, keeping the cohort or block under way.",
            "trial pause study.trial --reason \"Drug supply\""
        );
        return shared.Entering(new("pause", help), [], (record, reason, _) => record.Pause(reason));
    }

    public Command Resume()
    {
        string help = Common.Describe("End a pause.", "trial resume study.trial --reason \"Supply restored\"");
        return shared.Entering(new("resume", help), [], (record, reason, _) => record.Resume(reason));
    }

    public Command Amend()
    {
        var study = Common.Study();
        string help = Common.Describe(
            "Replace the record's study from the next look on. It may add doses.",
            "trial amend study.trial amended.toml --reason \"Amendment 2\""
        );
        return shared.Entering(new("amend", help), [study], (record, reason, parsed) =>
        {
            string path = parsed.GetRequiredValue(study);
            var history = record.Amend(TomlFile.Read(path), reason);
            terminal.Warn(WarningsOf(path, history));
            return history;
        });
    }

    // A study whose scenarios lack a value for a new dose can amend a trial, but cannot be loaded by itself.
    private static IEnumerable<InputProblem> WarningsOf(string path, TrialHistory amended)
    {
        try
        {
            return StudyFile.Load(path).Warnings;
        }
        catch (InvalidInputException)
        {
            return amended.Study.Warnings;
        }
    }

    private static Option<int?> Level(string name, string description) =>
        new(name) { Description = description, HelpName = "level" };

    private static Option<int[]> Levels(string name, string description) =>
        new(name) { Description = $"{description}; may be repeated", HelpName = "level" };
}
