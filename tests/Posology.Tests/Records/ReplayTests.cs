using System.Text;
using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Simulation;

namespace Posology.Tests.Records;

/// <summary>
/// Simulated trials, fed to a record snapshot by snapshot, must give the simulator's decisions to the last digit.
/// The record must hold just those trials that the simulator counts as held.
/// </summary>
public sealed class ReplayTests : RecordTest
{
    private const string Calendar = "[calendar]\naccrual_rate = 3\ndropout_rate = 0.03\nfinal_follow_up = 2";
    private const string Replacing = "endpoints.incomplete_window = \"replace\"\n" + Calendar + "\ntoxicity_window = 1";

    [Theory]
    [InlineData("", "", 90)]
    [InlineData("rules = \"published\"", "", 40)]
    [InlineData(
        "stage1.method = \"blrm\"\nstage2.randomisation = \"adaptive\"\nstage3.randomisation = \"adaptive\"",
        "",
        15
    )]
    [InlineData("kind = \"dfce\"\nrules = \"published\"", "", 10)]
    [InlineData("kind = \"u-boin\"\nallocation = \"proportional\"", "", 10)]
    [InlineData("kind = \"gen-1-2\"\nmin_success = 0.1", "", 10)]
    [InlineData("kind = \"focus\"", "", 10)]
    [InlineData("kind = \"focus\"", Calendar, 5)]
    [InlineData("stage1.method = \"crm\"", Calendar, 8)]
    [InlineData("stage1.method = \"tite-boin\"", Calendar, 12)]
    [InlineData("kind = \"3+3\"\ntitration = true\nexpansion.by = \"margin\"", "", 10)]
    [InlineData("kind = \"mtpi-2\"\nstop_at_dose = 9\nexpansion.by = \"rmst\"", Calendar, 2)]
    [InlineData("kind = \"boin\"\nbackfill = true\ntitration = true", Calendar, 2)]
    [InlineData("kind = \"tite-crm\"\ncohorts = 18", Calendar, 2)]
    [InlineData("kind = \"boin12\"", "", 5)]
    [InlineData("stage1.backfill = true", Calendar, 1)]
    [InlineData("kind = \"3+3\"", "endpoints.survival = \"OS\"\n" + Calendar, 5)]
    [InlineData("kind = \"boin\"", "endpoints.survival = \"PFS\"\n" + Calendar + "\ntoxicity_window = 1.5", 5)]
    [InlineData("kind = \"tite-boin\"", "endpoints.survival = \"PFS\"\n" + Replacing, 5)]
    [InlineData("stage1.method = \"crm\"", Replacing, 3)]
    [InlineData("kind = \"blrm\"\nbackfill = true\nexpansion.per_dose = 12", Calendar, 3)]
    [InlineData("", Calendar + "\nsentinel_patients = 1\nsentinel_window = 0.5", 5)]
    public void ARecordDecidesAsTheSimulatorDid(string design, string rest, int trials)
    {
        string paper = File.ReadAllText(Repository.PathOf("examples/paper.toml"));
        string scenarios = paper[paper.IndexOf("[[scenario]]", StringComparison.Ordinal)..];
        string text = $"{Doses}{rest}\n[[design]]\n{design}\n{scenarios}";
        var study = StudyFile.Parse(text);
        for (int trial = 0; trial < Effort.Count(1, trials); trial++)
        {
            var cell = study.Cells[trial % 10];
            List<TrialStep> steps = [];
            var result = new TrialSimulator().Run(cell.Design, new(cell.Scenario, seed: 1, trial), steps);
            var record = new TrialRecord(At($"{trial}.trial"));
            var history = record.Start(TomlFile.FromText(text, "study"), precision: Precision.Simulation);
            bool wasHeld = false;
            foreach (var step in steps.Skip(1))
            {
                history = record.Update(
                    new(Encoding.UTF8.GetBytes(SnapshotWriter.Write(step.Patients, study)), "snapshot.csv")
                );
                var keptBack = history.Standing.Held & step.Decision.NamedDoses;
                wasHeld |=
                    !keptBack.IsEmpty
                    || history.Standing.Decision.BackfillDose != step.Decision.BackfillDoseIndex
                        && !study.Protocol.Calendar.Sentinels.AreUsed;

                bool isGated = history.Standing.Holds.Count > 0 || study.Protocol.Calendar.Sentinels.AreUsed;
                var decided = isGated ? history.Position.Plan : history.Standing.Decision;
                Assert.Equal(AsText(Plan.From(step.Decision, SnapshotWriter.IdOf)), AsText(decided));
                if (!isGated)
                    Assert.Equal(step.Decision.BackfillDoseIndex, decided.BackfillDose);
            }

            Assert.Equal(result.WasHeld, wasHeld);
            Assert.Empty(Verification.Replay(record.Read(), Token));
            Assert.True(history.Position.HasEnded);
        }
    }

    [Fact]
    public void ATracesSnapshotsReplayOnTheCommandLine()
    {
        string study = Write(
            "study.toml",
            StudyText(rest: "[patients]\ntime_unit = \"days\"\ncolumns.dose = \"TRTA\"")
        );
        string trace = Run("simulate", study, "--trace", "2", "--out", At("snapshots")).Succeeded();
        Assert.All(["End of stage 1", "Kaplan-Meier RMST", "Kaplan-Meier median", "Acceptable?"], words =>
            Assert.Contains(words, trace, StringComparison.Ordinal)
        );

        Run("trial", "start", study, RecordPath, "--precision", "simulation").Succeeded();
        string last = "";
        foreach (string snapshot in Directory.GetFiles(At("snapshots")).Order(StringComparer.Ordinal))
            last = Run("trial", "update", RecordPath, snapshot).Succeeded().Split('\n')[0].Trim();
        Assert.StartsWith("Select", last, StringComparison.Ordinal);
        Assert.EndsWith(last, trace.TrimEnd(), StringComparison.Ordinal);
    }

    // Under TITE-BOIN a record knows the counts before a cohort better than the simulator, but only the CRM reads them.
    private static string AsText(Plan plan) =>
        JsonSerializer.Serialize(
            StoredDecision.From(plan with { Next = plan.Next with { BeforeCohort = default }, BackfillDose = null }),
            Json.Compact
        );
}
