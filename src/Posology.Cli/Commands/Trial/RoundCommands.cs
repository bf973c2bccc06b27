using System.CommandLine;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Reports.Sections;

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
            var closeness = Names.Parse<Precision>(parsed.GetRequiredValue(precision));
            var record = shared.Open(parsed);
            var history = record.Start(
                StudyFile.ReadBytes(path),
                path,
                parsed.GetValue(design),
                closeness,
                parsed.GetValue(seed)
            );
            terminal.Warn(DesignProse.Cautions(history.Position.Design));
            shared.ShowEntry(history, parsed);
        });
        return command;
    }

    public Command Update()
    {
        var patients = Common.Patients("Every patient so far");
        var asOf = Common.AsOf();
        var proceed = Common.Flag(
            "--proceed",
            "Take the look now, though places are unfilled or outcomes pending; needs --reason"
        );
        string help = Common.Describe(
            "Hand in a data snapshot and get the decision.",
            "trial update study.trial export.xlsx --as-of 2026-03-31"
        );
        return shared.Entering(new("update", help) { asOf, proceed }, [patients], (record, reason, parsed) =>
        {
            var export = Export.At(parsed.GetRequiredValue(patients));
            var history = record.Update(
                new Snapshot(export, Common.Date(parsed.GetValue(asOf)), parsed.GetValue(proceed)),
                reason
            );
            terminal.Warn(history.Position.FileWarnings);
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
            return record.Remap(StudyFile.ReadBytes(path), path, reason);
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
            string id = parsed.GetRequiredValue(patient).Trim();
            var history = shared.Open(parsed).Assign(id, parsed.GetValue(stratum));
            var protocol = history.Position.Protocol;
            int level = history.Position.AssignedLevel(id).GetValueOrDefault();
            string[] warnings = parsed.GetValue(blinded) ? BlindedView.Of(history).Warnings : history.Standing.Warnings;
            if (history.IsRepeat)
                terminal.Note($"{id} had already been assigned, so nothing new was drawn.");
            if (shared.WantsJson(parsed))
            {
                shared.PrintJson(
                    new
                    {
                        Format = Json.PrintedFormat,
                        Patient = id,
                        Level = level,
                        Dose = protocol.Doses[level - 1],
                        Warnings = warnings,
                    }
                );
                return;
            }

            terminal.Warn(warnings);
            terminal.Say($"{id}: {protocol.Describe(level - 1)}");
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
            {
                shared.Show(history, parsed, withChanges: false);
                return;
            }

            var view = BlindedView.Of(history);
            if (shared.WantsJson(parsed))
                shared.PrintJson(
                    new
                    {
                        Format = Json.PrintedFormat,
                        view.Summary,
                        Open = view.IsOpen,
                        view.Warnings,
                    }
                );
            else
                terminal.Print(view.Blocks());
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
}
