using System.CommandLine;
using Posology.Conduct;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Commands.Trial;

/// <summary>The commands of a trial's weekly round.</summary>
internal sealed class RoundCommands(TrialOptions shared, Terminal terminal)
{
    private readonly Option<bool> blinded = Common.Flag(
        "--blinded",
        "For those who enrol: show no count, outcome or coming dose"
    );

    public Command Start()
    {
        var study = Common.Study();
        var design = Common.Design();
        var precision = Common.Precision();
        var seed = new Option<ulong?>("--seed")
        {
            Description = "For a rehearsal: the randomisation's seed, which is otherwise drawn at random",
            HelpName = "s",
        };
        var command = new Command(
            "start",
            Common.Describe("Freeze a study in a new record.", "trial start study.toml study.trial")
        )
        {
            study,
            shared.Record,
            design,
            precision,
            seed,
            shared.Author,
            shared.Format,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(study);
            Common.Load(path, terminal);
            var closeness = Common.PrecisionNamed(parsed.GetRequiredValue(precision));
            var record = shared.OpenToWrite(parsed);
            var history = record.Start(TomlFile.Read(path), parsed.GetValue(design), closeness, parsed.GetValue(seed));
            terminal.Warn(StudyReport.Warnings(history.Design));
            shared.ShowEntry(history, parsed);
        });
        return command;
    }

    public Command Update()
    {
        var patients = Common.Patients("Every patient so far");
        var asOf = Common.AsOf();
        var dataFrame = Common.DataFrame();
        var proceed = Common.Flag(
            "--proceed",
            "Take the look now, though places are unfilled or outcomes pending; needs --reason"
        );
        string help = Common.Describe(
            "Hand in a data snapshot and get the decision.",
            "trial update study.trial export.xlsx --as-of 2026-03-31"
        );
        return shared.Entering(new("update", help) { asOf, proceed, dataFrame }, [patients], (record, reason, parsed) =>
        {
            var export = Common.ExportAt(parsed.GetRequiredValue(patients), parsed.GetValue(dataFrame));
            var snapshot = new Snapshot(export)
            {
                AsOf = Common.Date(parsed.GetValue(asOf)),
                Proceed = parsed.GetValue(proceed),
            };
            var history = record.Update(snapshot, reason);
            terminal.Warn(history.Status.FileWarnings);
            return history;
        });
    }

    public Command Remap()
    {
        var mapping = Common.Path(
            "mapping",
            "A TOML file with a [patients] table, as posology map proposes; nothing else in it is used"
        );
        string help = Common.Describe(
            "Change how patient files are read, and nothing of the design.",
            "trial remap study.trial mapping.toml"
        );
        return shared.Entering(new("remap", help), [mapping], (record, reason, parsed) =>
        {
            string path = parsed.GetRequiredValue(mapping);
            return record.Remap(Common.Mapping(path, terminal), reason);
        });
    }

    public Command Assign()
    {
        var patient = Common.Path("patient", "The patient's identifier, as it will appear in the data");
        string help = Common.Describe(
            "Draw a new patient's dose. Asking again gives the same answer.",
            "trial assign study.trial P001"
        );
        var stratum = Common.Text("--stratum", "name", "The patient's stratum, if the study has strata");
        var command = new Command("assign", help)
        {
            shared.Record,
            patient,
            stratum,
            blinded,
            shared.Author,
            shared.Format,
        };
        command.SetAction(parsed =>
        {
            var record = shared.OpenToWrite(parsed);
            string id = parsed.GetRequiredValue(patient);
            if (parsed.GetValue(blinded))
                Show(record.AssignBlinded(id, parsed.GetValue(stratum)), shared.WantsJson(parsed));
            else
                Show(record.Assign(id, parsed.GetValue(stratum)), shared.WantsJson(parsed));
        });
        return command;
    }

    public Command Status()
    {
        string help = Common.Describe(
            "Show the standing decision, its reasons and the alerts.",
            "trial status study.trial"
        );
        var command = new Command("status", help) { shared.Record, blinded, shared.Format };
        command.SetAction(parsed =>
        {
            var history = shared.Open(parsed).Read();
            if (!parsed.GetValue(blinded))
                shared.Show(history, parsed, withChanges: false);
            else if (shared.WantsJson(parsed))
                terminal.Output.WriteLine(history.Blinded.ToJson());
            else
                terminal.Print(CommitteeReport.Blinded(history));
        });
        return command;
    }

    public Command Rename()
    {
        var from = Common.Path("old", "The identifier that the record has");
        var to = Common.Path("new", "The identifier that the data will have from now on");
        string help = Common.Describe(
            "Change a patient's identifier.",
            "trial rename study.trial P001 101-001 --reason \"The site's numbering\""
        );
        return shared.Entering(new("rename", help), [from, to], (record, reason, parsed) =>
            record.Rename(parsed.GetRequiredValue(from), parsed.GetRequiredValue(to), reason)
        );
    }

    private void Show(Assignment assignment, bool asJson)
    {
        NoteIfRepeat(assignment.Patient, assignment.IsRepeat);
        if (asJson)
        {
            terminal.Output.WriteLine(assignment.ToJson(blinded: false));
            return;
        }

        foreach (var alert in assignment.History.Status.Alerts)
            terminal.Note($"{(alert.Rank == AlertRank.Note ? "note" : "warning")}: {alert.Text}");
        terminal.Say($"{assignment.Patient}: {assignment.Description}");
    }

    private void Show(BlindedAssignment assignment, bool asJson)
    {
        NoteIfRepeat(assignment.Patient, assignment.IsRepeat);
        if (asJson)
        {
            terminal.Output.WriteLine(assignment.ToJson());
            return;
        }

        terminal.Warn(assignment.Status.Warnings);
        terminal.Say($"{assignment.Patient}: {assignment.Description}");
    }

    private void NoteIfRepeat(string patient, bool isRepeat)
    {
        if (isRepeat)
            terminal.Note(
                $"This is a repeat: {patient} had already been assigned, so nothing new was drawn. For a new patient, check the identifier."
            );
    }
}
