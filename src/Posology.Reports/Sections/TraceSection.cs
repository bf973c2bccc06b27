using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>One simulated trial, look by look, in the layout of the paper's Table 1.</summary>
internal sealed class TraceSection
{
    private readonly Cell cell;
    private readonly int number;

    /// <param name="cell">The design and scenario.</param>
    /// <param name="seed">The run's seed.</param>
    /// <param name="number">The trial, from 1.</param>
    public TraceSection(Cell cell, long seed, int number)
    {
        this.cell = cell;
        this.number = number;
        new TrialSimulator().Run(cell.Design, new(cell.Scenario, seed, number - 1), Steps);
        Looks = [.. Steps.Skip(1).Where(step => step.Decision.IsLook)];
    }

    /// <summary>Every decision, waits included.</summary>
    public List<TrialStep> Steps { get; } = [];

    /// <summary>The decisions at which rules were applied to patients.</summary>
    public IReadOnlyList<TrialStep> Looks { get; }

    public string Title => $"Trial {number} of design {cell.Label} in scenario {cell.Scenario.Name}";

    private Protocol Protocol => cell.Scenario.Protocol;

    public IEnumerable<Block> Blocks() =>
        [
            new Paragraph(
                $"The patients are simulated. {ResultsSection.RightDoses(cell.Scenario)} {DoseRows.Legend}",
                Tone.Note
            ),
            new Paragraph($"Start. {DecisionWords.Headline(Stored(Steps[0]), Protocol)}"),
            .. Enumerable.Range(0, Looks.Count).SelectMany(index => Look(index, alwaysTabulate: false)),
        ];

    /// <summary>A plain escalation step needs no table of its own in a long listing.</summary>
    public IEnumerable<Block> Look(int index, bool alwaysTabulate)
    {
        var (step, stored) = (Looks[index], Stored(Looks[index]));
        var (decision, state) = (step.Decision, step.Before);
        string name =
            (
                decision.Next.Stage > state.Stage || decision.Next.StopReason is not null
                    ? $"End of stage {state.Stage}"
                    : $"Stage {state.Stage}, look {state.Step}"
            ) + (Protocol.Calendar.AccrualRate is null ? "" : $", at {Fixed(step.Clock, 1)} {Protocol.TimeUnitName}");
        string outcome = string.Join(
            ' ',
            [.. DecisionWords.Reasons(StoredState.From(state), stored), DecisionWords.Headline(stored, Protocol)]
        );
        if (
            !alwaysTabulate
            && decision is { Action: TrialAction.Treat, StepProbabilities: null }
            && decision.Next.Stage == 1
        )
            return [new Paragraph($"{name}. {outcome}")];

        List<Entry[]> rows = [.. DoseRows.Observed(Protocol, step.Patients, cell.Scenario.Given)];
        if (decision.StepProbabilities is { } steps)
            rows.Add(DoseRow(Protocol, "Pr(step here; level 1 is no step)", dose => Fixed(steps[dose], 3)));
        rows.AddRange(DoseRows.Checks(Protocol, decision.Checks.Where(check => check.Rule != Rule.Activity)));
        var chances = ChancesSection.Of(cell.Design, stored.Chances);
        rows.AddRange(chances?.Rows() ?? []);
        if (decision.Scores is { } scores)
            rows.Add(DoseRow(Protocol, "Score, for selection", dose => Fixed(scores[dose]?.Value, 2)));
        rows.Add(
            DoseRow(Protocol, chances is null ? "Acceptable?" : "Open?", dose =>
                DecisionWords.Standing(decision.Next, dose, step.Patients, open: "yes")
            )
        );
        List<Block> blocks = [new Table(name, DoseHeader(Protocol, ""), rows), new Paragraph(outcome)];
        if (alwaysTabulate && chances is not null)
            blocks.AddRange(new Paragraph(chances.InWords()), chances.Bars());
        return blocks;
    }

    private static StoredDecision Stored(TrialStep step) => StoredDecision.From(step.Decision, SnapshotWriter.IdOf);
}
