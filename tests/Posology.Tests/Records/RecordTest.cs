using System.Text;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>A test with a trial record in its folder.</summary>
public abstract class RecordTest : Scratch
{
    /// <summary>Cohorts after which stage 2 opens with levels 1 to 3.</summary>
    protected const string Stage1 = "1NNN 2NTN 2NTN 2NNN";

    protected string RecordPath => At("study.trial");

    private protected TrialRecord Record => new(RecordPath, "the statistician");

    protected static string Csv(string cohorts) => SnapshotWriter.Write(Patients(cohorts), StudyOf());

    private protected static void AssertTreats(TrialHistory history, int level, int patients)
    {
        var decision = history.Standing.Decision;
        Assert.Equal(
            (TrialAction.Treat, level, patients),
            (decision.Action, decision.Dose + 1, decision.PatientsToEnrol)
        );
    }

    private protected static void AssertHeld(TrialHistory history, HoldCause cause, int fromLevel)
    {
        Assert.Contains(cause, history.Standing.Holds.Select(hold => hold.Cause));
        Assert.Equal(fromLevel - 1, history.Standing.Held.Lowest);
        Assert.True(history.Standing.Decision.NamedDoses.Highest < fromLevel - 1);
    }

    private protected static void AssertAlert(TrialHistory history, AlertKind kind, string words) =>
        Assert.Contains(history.Standing.Alerts, alert =>
            alert.Kind == kind && alert.Text.Contains(words, StringComparison.Ordinal)
        );

    private protected static void AssertRefused(string words, Func<object> request) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(request).Message, StringComparison.Ordinal);

    private protected TrialHistory Begin(string design = "", string rest = "") =>
        Record.Start(TomlFile.FromText(StudyText(design, rest), "study"), seed: 1);

    private protected TrialHistory Update(string cohorts, string? reason = null, bool proceed = false) =>
        HandIn(Csv(cohorts), reason, proceed);

    /// <summary>Hands in the cohorts one at a time, each with those before it.</summary>
    private protected TrialHistory UpdateEach(string cohorts)
    {
        string[] each = cohorts.Split(' ');
        return Enumerable.Range(1, each.Length).Select(count => Update(string.Join(' ', each[..count]))).ToList()[^1];
    }

    private protected TrialHistory HandIn(
        string csv,
        string? reason = null,
        bool proceed = false,
        DateOnly? asOf = null
    ) => Record.Update(new(Encoding.UTF8.GetBytes(csv), "export.csv", asOf, proceed), reason);

    private protected TrialHistory Override(Departure departure) => Record.Override(departure, "The committee's wish");

    private protected TrialHistory Amend(string study) =>
        Record.Amend(TomlFile.FromText(study, "amended"), "An amendment");

    private protected int Assign(string patient) => Record.Assign(patient).DoseIndex + 1;

    private protected TrialHistory Verify()
    {
        var history = Record.Read();
        Assert.Empty(Verification.Replay(history, Token));
        return history;
    }
}
