using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Conduct.Storage;
using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Models;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Where a real trial stands: its decision, the alerts, the reasons and the evidence.</summary>
internal static class TrialSection
{
    private const int MostChanges = 40;

    public static IEnumerable<Block> Status(TrialHistory history) =>
        Vocabulary.Of(history).Say([.. Decision(history), .. Evidence(history)]);

    public static IEnumerable<Block> Evidence(TrialHistory history) => [.. Doses(history), .. Prospects(history)];

    public static IEnumerable<Block> Decision(TrialHistory history) =>
        [
            new Paragraph(history.Standing.Headline, Tone.Lead),
            new Paragraph(Subtitle(history.Position), Tone.Note),
            .. history.Standing.Alerts.Select(InWords),
            new Bullets(Reasons(history)),
        ];

    public static IEnumerable<Block> Changes(RecordEntry entry)
    {
        if (entry.Request is not (UpdateRequest or AmendRequest or RemapRequest or RenameRequest))
            return [];

        // Corrections come first. None of them is left out, and nor is any change to the study.
        string[] lines = entry.Result.Changes;
        int shown = Math.Max(
            MostChanges,
            Recorded.ChangesIn(entry.Result).Count(change => change.IsCorrection || entry.Request is not UpdateRequest)
        );
        if (lines.Length > shown)
            lines = [.. lines[..shown], $"And {lines.Length - shown} more, which the record holds."];
        return [new Heading(2, "What changed"), new Bullets(lines.Length == 0 ? ["Nothing."] : lines)];
    }

    /// <summary>What was read from the latest snapshot.</summary>
    public static IEnumerable<Block> Receipt(TrialPosition position) =>
        position.Receipt is { } receipt ? ReceiptSection.Blocks(receipt, position.Protocol) : [];

    // The rank is in words as well as in colour, for print and for those who cannot tell the colours apart.
    private static Paragraph InWords(Alert alert) =>
        alert.Rank switch
        {
            AlertRank.Act => new($"Act: {alert.Text}", Tone.Act),
            AlertRank.Know => new($"Know: {alert.Text}", Tone.Warning),
            _ => new($"Note: {alert.Text}", Tone.Note),
        };

    private static string Subtitle(TrialPosition position)
    {
        int patients = position.Snapshot.Length + position.Unreported.Count;
        string date = position.AsOf is { } asOf ? $", data as of {Date(asOf)}" : "";
        string caution =
            position.Start.Precision == Precision.Full
                ? ""
                : " This record uses simulation precision, which is not meant for real patients.";
        return $"Design {position.Start.Design}, stage {position.State.Stage}, "
            + $"{Count(patients, "patient")}{date}.{caution}";
    }

    private static List<string> Reasons(TrialHistory history)
    {
        var position = history.Position;
        var period = position.Periods.Last(period => period.Look is not null);
        var look = position.LastLook;
        var interventions = history
            .Entries.Skip(period.Entry - 1)
            .Where(entry => entry.Request is OverrideRequest or AnswerRequest);
        List<string> reasons = [.. interventions.Select(entry => TrialLog.Summary(history, entry))];

        bool isFresh = period.Entry == position.Entry && position.Plan.IsLook;
        string decided = DecisionWords.Headline(look.Decision, position.Protocol);
        if (period.Number == 0)
            reasons.Add("The design opens with a cohort at its starting dose.");
        else if (!isFresh)
            reasons.Add(
                $"No new look is due yet. The last, {ClosureHistory.NameOf(period, position)}, decided: {decided}"
            );
        else if (!Agreement.Between(history.Standing.Decision with { BackfillDose = null }, look.Decision))
            reasons.Add($"But for that, the design's decision would be: {decided}");

        bool imputes = position.Design.Escalation?.Method is TiteBoin or TiteCrm && position.State.Stage == 1;
        bool someAreUndated = position.Treated.Any(patient =>
            patient is { Toxicity: null, IsEvaluable: true, Elapsed: null, Data.Time: null }
        );
        if (imputes && someAreUndated)
            reasons.Add(
                "The design can count a pending patient only if it knows their time on trial; "
                    + "give start dates, or elapsed."
            );

        reasons.AddRange(ClosureHistory.InWords(position));
        reasons.AddRange(DecisionWords.Reopenings(look.Before, look.Decision));
        reasons.AddRange(look.Decision.Reasons.Select(reason => isFresh ? reason : $"As of that look: {reason}"));
        return reasons.Count > 0 ? reasons : ["The rules close no dose, so the stage goes on as planned."];
    }

    private static IEnumerable<Block> Doses(TrialHistory history)
    {
        var position = history.Position;
        var protocol = position.Protocol;
        var state = position.State;
        var decision = position.LastLook.Decision;
        var checks = decision.Checks;
        foreach (var warning in DoseRows.CloseCalls(protocol, checks, state.RulesClosing, decision.IsCloseCall))
            yield return warning;

        // Assigned patients are left out until they are reported, or the counts would show what is left of a block.
        Patient[] patients = [.. position.Treated.Select(patient => patient.Data)];
        if (patients.Length == 0)
            yield break;
        var held = history.Standing.Held - state.Closed;
        var atLook = ChancesSection.Of(position.Design, decision.Chances);
        var table = new Table(
            "Doses by rule: today's data, and the probabilities at the last look",
            DoseHeader(protocol, ""),
            [
                .. DoseRows.Observed(protocol, patients, position.Design.EveryOutcome),
                .. DoseRows.Checks(protocol, checks),
                .. atLook?.Rows() ?? [],
                DoseRow(protocol, "Standing", dose =>
                    held.Contains(dose) ? "held" : DecisionWords.Standing(state, dose, patients, open: "open")
                ),
            ]
        );
        yield return table;
        foreach (var legend in DoseRows.Legend([table]))
            yield return legend;
        var chances = atLook
            ?? ChancesSection.On(position.Design, state, position.DataOf(position.Everyone), history.Fits);
        if (chances is null)
            yield break;
        string standing = atLook is null
            ? "For information, on today's data; no decision has used these yet."
            : "At the last look.";
        yield return new Paragraph($"{standing} {chances.InWords()}");
        yield return chances.Bars();
    }

    private static IEnumerable<Block> Prospects(TrialHistory history)
    {
        var position = history.Position;
        if (history.Standing.Holds.Count > 0)
            yield break;

        var everyone = position.Everyone;
        var state = Looks.StateToday(position);
        var prospects = LookAhead.Of(
            position.Design,
            position.Protocol,
            state,
            position.DataOf(everyone),
            history.Fits
        );
        if (prospects.Count == 0)
            yield break;

        yield return new Table(
            $"Look-ahead: {Count(prospects[0].Unknown, "patient")} still to be assessed at level "
                + $"{state.CurrentDoseIndex + 1}",
            ["Toxicities among them", "Next decision"],
            [.. prospects.Select(prospect => new Entry[] { $"{prospect.Toxicities}", InWords(prospect) })],
            TextColumns: 2
        );
        yield return new Paragraph(
            "The look-ahead leaves out biomarkers and responses still to come, "
                + "which can change a decision that uses them.",
            Tone.Note
        );

        string InWords(Prospect prospect)
        {
            var protocol = position.Protocol;
            var boundary = ToxicityBoundary.Of(position.Design, protocol);
            var supposed = new TrialData(prospect.Patients, protocol.DoseCount);
            bool isHeld =
                !(prospect.Decision.NamedDoses & history.Standing.WouldBeHeld).IsEmpty
                || ToxicityBoundary.WouldHold(boundary, protocol.Calendar.Sentinels, prospect.Decision, supposed);
            string headline = DecisionWords.Headline(Plan.From(prospect.Decision, IdOf), protocol);
            return isHeld ? $"A safety hold, in place of: {headline}" : headline;
        }

        string IdOf(int index) => index < everyone.Length ? everyone[index].Id : SnapshotWriter.IdOf(index);
    }
}
