namespace Posology.Tests.Conduct;

/// <summary>One synthetic trial, full of ordinary mishaps, judged after every command and played to its end.</summary>
internal sealed class MessyTrial
{
    private const int MostTidyRounds = 300;

    private readonly StudyPlan firstPlan;
    private readonly Random random;
    private readonly TrialDesk desk;
    private readonly ClumsyTwin? twin;
    private readonly Referee referee;
    private readonly List<(Command Command, Shown Shown)> story = [];

    /// <param name="path">A file for the record; null to keep it in memory.</param>
    public MessyTrial(string kind, string? rules, int number, string? path = null)
    {
        // The seed differs with the kind, so that the kinds do not all draw the same parts.
        random = new($"{kind} {rules}".Aggregate(number, (seed, letter) => unchecked(seed * 31 + letter)));
        Name = $"{kind} {rules} trial {number}";
        firstPlan = StudyDraws.Draw(kind, rules, random);
        desk = new(firstPlan, path);
        referee = new(firstPlan, desk.Shown, () => desk.Study);

        // A twin triples the cost of a trial, so one in five has one.
        twin = number % 5 == 0 ? new(new(firstPlan), new(number)) : null;
    }

    public string Name { get; }

    /// <summary>Stands between the trial and the referee, so that a test can put a fault there.</summary>
    public Func<Shown, Command, Shown> Fault { get; init; } = (shown, _) => shown;

    /// <summary>The first complaint under each rule, with the steps that led to it.</summary>
    public Dictionary<string, (int Steps, string Story)> Complaints { get; } = [];

    /// <summary>The holds, alerts and situations that the trial has met.</summary>
    public HashSet<string> Met { get; } = [];

    public MessyTrial Play()
    {
        try
        {
            var team = new Team(firstPlan, random, Ask, () => desk.Shown);
            var mishaps = new Mishaps(team, random);
            double messiness = random.Pick(0.1, 0.25, 0.45);

            // A trial that has ended is given a few more steps, in which a correction or the committee may restart it.
            for (int steps = 60; steps > 0; steps -= desk.Shown.Decision.Ends ? 20 : 1)
            {
                if (random.Chance(messiness) || desk.Shown.Decision.Ends)
                    mishaps.Any();
                else
                    team.OrdinaryStep();
            }

            for (int round = 0; round < MostTidyRounds && !desk.Shown.Decision.Ends; round++)
                team.TidyRound();
            if (!desk.Shown.Decision.Ends)
                Complain(new("finishes", "The trial cannot finish."));
            CheckReadsBack();
        }
        catch (Exception exception)
        {
            Complain(new("no crash", exception.ToString()));
        }

        return this;
    }

    private Shown Ask(Command command)
    {
        if (command is not (Command.Update or Command.Assign))
            command = command with { Reason = $"Minute {story.Count}" };
        var shown = desk.Ask(command);
        story.Add((command, shown));
        foreach (var complaint in referee.Judge(command, Fault(shown, command), desk.PlanWithoutEntryBefore))
            Complain(complaint);
        if (shown.IsNew && twin?.Follow(command, shown) is { } difference)
            Complain(new("clumsy twin", difference));

        Met.UnionWith(shown.Holds.Select(hold => hold.Cause));
        Met.UnionWith(shown.Alerts.Select(alert => Names.Of(alert.Kind)));
        Met.UnionWith(referee.Situations(command, shown));
        return shown;
    }

    private void CheckReadsBack()
    {
        var (now, read) = desk.ReadBack();
        if (now.Headline != read.Headline || !now.Alerts.SequenceEqual(read.Alerts))
            Complain(new("reads back", $"Read from its entries, it says: {read.Headline}\n{Lines(read.Alerts)}"));
    }

    private void Complain(Complaint complaint)
    {
        if (Complaints.ContainsKey(complaint.Rule))
            return;
        var cuts = story.Select(step => step.Command).OfType<Command.Update>().TakeLast(2);
        string text = $"""
            {Name}: {complaint.Text}
            {firstPlan.ToToml().ReplaceLineEndings("; ")}
            {Lines(story.Select(Describe))}
            {Lines(story[^1].Shown.Alerts.Select(alert => $"  {alert.Rank} {alert.Kind}: {alert.Text}"))}
            {Lines(cuts.Select(update => $"{update}:\n{update.Cut.ToCsv()}"))}
            """;
        Complaints[complaint.Rule] = (story.Count, text);

        static string Describe((Command Command, Shown Shown) step)
        {
            var (command, shown) = step;
            string holds = string.Concat(
                shown.Holds.Select(hold => $" [{hold.Cause} from {hold.Doses.FirstOrDefault()}]")
            );
            string looks = string.Concat(shown.Looks.Select(look => $" [look on {look.Patients.Length}]"));
            return $"  {command} => {shown.Refusal ?? $"{shown.Assigned} {shown.Headline}{looks}{holds}".Trim()}";
        }
    }

    private static string Lines<T>(IEnumerable<T> lines) => string.Join('\n', lines);
}
