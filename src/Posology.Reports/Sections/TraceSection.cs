using Posology.Conduct;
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

    public string RightDoses => ResultsSection.RightDoses(cell.Scenario);

    private Protocol Protocol => cell.Scenario.Protocol;

    public IEnumerable<Block> Blocks()
    {
        Block[] looks = [.. Enumerable.Range(0, Looks.Count).SelectMany(index => Look(index, alwaysTabulate: false))];
        return
        [
            new Paragraph($"The patients are simulated. {RightDoses}", Tone.Note),
            .. DoseRows.Legend(looks),
            new Paragraph($"Start. {DecisionWords.Headline(PlanOf(Steps[0]), Protocol)}"),
            .. looks,
        ];
    }

    /// <summary>Every look in one table, and then what the last one saw.</summary>
    public IEnumerable<Block> Briefly()
    {
        var rows = Looks.Select(step => new Entry[] { NameOf(step), $"{step.Patients.Length}", OutcomeOf(step) });
        var last = Look(Looks.Count - 1, alwaysTabulate: true).OfType<Table>().ToList();
        return
        [
            new Table("Its decisions", ["Look", "Patients", "Decision"], [.. rows], TextColumns: 3),
            .. last,
            .. DoseRows.Legend(last),
        ];
    }

    /// <summary>A plain escalation step needs no table of its own in a long listing.</summary>
    public IEnumerable<Block> Look(int index, bool alwaysTabulate)
    {
        var step = Looks[index];
        var decision = step.Decision;
        string name = NameOf(step);
        string outcome = OutcomeOf(step);
        bool isPlainStep = decision is { Action: TrialAction.Treat, StepProbabilities: null, Next.Stage: 1 };
        if (isPlainStep && !alwaysTabulate)
            return [new Paragraph($"{name}. {outcome}")];

        List<Entry[]> rows = [.. DoseRows.Observed(Protocol, step.Patients, cell.Scenario.Given)];
        if (decision.StepProbabilities is { } steps)
            rows.Add(DoseRow(Protocol, "Pr(step here; level 1 is no step)", dose => Fixed(steps[dose], 3)));
        rows.AddRange(DoseRows.Checks(Protocol, decision.Checks.Where(check => check.Rule != Rule.Activity)));
        var chances = ChancesSection.Of(cell.Design, PlanOf(step).Chances);
        rows.AddRange(chances?.Rows() ?? []);
        if (decision.Scores is { } scores)
            rows.Add(DoseRow(Protocol, "Score, for selection", dose => Fixed(scores[dose]?.Value, 2)));
        rows.Add(
            DoseRow(Protocol, chances is null ? "Acceptable?" : "Open?", dose =>
                DecisionWords.Standing(decision.Next, dose, step.Patients, open: "yes")
            )
        );
        List<Block> blocks = [new Table(name, DoseHeader(Protocol, ""), rows)];
        if (EarlierClosures(index) is [_, ..] closures)
            blocks.Add(new Paragraph(Sentences(closures), Tone.Note));
        blocks.Add(new Paragraph(outcome));
        if (alwaysTabulate && chances is not null)
            blocks.AddRange(new Paragraph(chances.InWords()), chances.Bars());
        return blocks;
    }

    private static Plan PlanOf(TrialStep step) => Plan.From(step.Decision, SnapshotWriter.IdOf);

    /// <summary>A look's table has today's probabilities, which need not be those that closed a dose.</summary>
    private string[] EarlierClosures(int index)
    {
        var step = Looks[index];
        var closures =
            from dose in (step.Before.Closed & step.Decision.Next.Closed).ToArray()
            let rule = step.Decision.Next.RulesClosing(dose)[0]
            let closing = Looks
                .Take(index)
                .LastOrDefault(earlier =>
                    (earlier.Decision.Next.ClosedBy(rule) - earlier.Before.ClosedBy(rule)).Contains(dose)
                )
            where closing is not null && rule != Rule.Shortlist
            group dose by (Rule: rule, When: NameOf(closing)) into doses
            select $"The {Phrases.Of(doses.Key.Rule)} rule closed {Phrases.Levels(DoseSet.Of(doses))} earlier ({doses.Key.When}).";
        return [.. closures];
    }

    private string NameOf(TrialStep step)
    {
        var before = step.Before;
        bool endsStage = step.Decision.Next.Stage > before.Stage || step.Decision.Next.StopReason is not null;
        string name = endsStage ? $"End of stage {before.Stage}" : $"Stage {before.Stage}, look {before.Step}";
        return Protocol.Calendar.AccrualRate is null
            ? name
            : $"{name}, at {Fixed(step.Clock, 1)} {Protocol.TimeUnitName}";
    }

    private string OutcomeOf(TrialStep step)
    {
        var decision = PlanOf(step);
        return Sentences([.. DecisionWords.Reasons(step.Before, decision), DecisionWords.Headline(decision, Protocol)]);
    }
}
