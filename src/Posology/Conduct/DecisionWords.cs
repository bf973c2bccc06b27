using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct;

/// <summary>A decision in sentences, whether simulated or real.</summary>
internal static class DecisionWords
{
    public static string Headline(Plan decision, Protocol protocol)
    {
        int[] open = DoseSet.WithAny(decision.Places).ToArray();
        string next = NextPatients(decision);
        return decision.Action switch
        {
            TrialAction.Treat => $"Treat {next} at {NamedDose()}.",
            TrialAction.Randomise when decision.Next.Enrolment.Weights is null =>
                $"Randomise {next}: {Names.List(open.Select(Places))}.",
            TrialAction.Randomise => $"Randomise {next} with probability {Names.List(open.Select(Chance))}.",
            TrialAction.Wait when decision.BackfillDose is { } dose => $"Wait for {InWords(decision.Awaited)}. "
                + $"Meanwhile the next patient may be backfilled at {protocol.Describe(dose)}.",
            TrialAction.Wait => $"Wait for {InWords(decision.Awaited)}.",
            TrialAction.Select => $"Select {NamedDose()}. The trial is over.",
            _ => $"Stop the trial and select no dose: {Of(decision.Next.StopReason.GetValueOrDefault())}.",
        };

        string NamedDose() => protocol.Describe(decision.Dose.GetValueOrDefault());

        string Places(int dose) => $"{decision.Places[dose]} to {protocol.Describe(dose)}";

        string Chance(int dose) => $"{Fixed(decision.Probabilities[dose], 2)} for {protocol.Describe(dose)}";
    }

    /// <summary>What a live trial is told, once the safety gate has had its say. Any hold comes first.</summary>
    /// <param name="decision">The decision, after the gate.</param>
    /// <param name="position">The position.</param>
    /// <param name="held">The open doses that are under a hold.</param>
    public static string Headline(Plan decision, TrialPosition position, DoseSet held)
    {
        if (position.Pause is not null && !position.HasEnded)
        {
            string hold = held.IsEmpty
                ? ""
                : $" {Subject(held)} also under a hold, which awaits the committee's answer.";
            return $"Pause: enrol nobody until the trial is resumed.{hold}";
        }

        bool isAllHeld =
            decision is { Action: TrialAction.Wait, Awaited: [] } && position.Plan.Action != TrialAction.Wait;
        if (isAllHeld)
            return $"Hold: {(position.HasEnded ? "select no dose" : "enrol nobody")} until the committee has answered.";
        string rest = WithoutComingDoses(decision, position);
        return held.IsEmpty ? rest : $"Hold: start nobody on {Levels(held)} until the committee has answered. {rest}";
    }

    private static string WithoutComingDoses(Plan decision, TrialPosition position)
    {
        // Once drawing has begun, what is left of a block would give away the coming doses.
        var period = position.Current;
        bool isDrawing =
            period.IsRandomised
            && position.Seats.Values.Any(seat => seat.Period == period.Number && seat.AssignedDose is not null);
        return isDrawing && decision.PatientsToEnrol > 0
            ? $"Randomise {NextPatients(decision)}, assigning them one at a time."
            : Headline(decision, position.Protocol);
    }

    /// <summary>Each dose that a look closed or reopened, and then the design's own reasons.</summary>
    public static List<string> Reasons(TrialState before, Plan decision)
    {
        List<string> reasons = [];
        foreach (var (rule, doses) in NewClosures(before, decision))
        {
            reasons.Add(
                rule == Rule.Shortlist
                    ? $"{Subject(doses)} not taken forward."
                    : $"The {Of(rule)} rule closes {Levels(doses)}{Evidence(decision, rule, doses)}."
            );
        }

        return [.. reasons, .. Reopenings(before, decision), .. decision.Reasons];
    }

    public static string[] Reopenings(TrialState before, Plan decision)
    {
        var reopened = before.Closed - decision.Next.Closed;
        return reopened.IsEmpty ? [] : [$"{Subject(reopened)} no longer closed."];
    }

    /// <summary>The failing probabilities behind a closure, after a colon; empty if the look gives none.</summary>
    public static string Evidence(Plan decision, Rule rule, DoseSet doses)
    {
        var failing = Array.FindAll(decision.Checks, check =>
            check.Rule == rule && check.DoseIndex <= doses.Highest && check.DoseIndex >= doses.Lowest && check.Fails
        );
        if (failing.Length == 0)
            return "";
        var figures = failing.Select(check => $"{Fixed(check.Probability.Value, 3)} at {Level(check.DoseIndex)}");
        return $": {Risk(rule)} is {Names.List(figures)}, above the cutoff {Plain(failing[0].Cutoff)}";
    }

    /// <summary>What closed a dose first; otherwise the given word, if it is open and tried.</summary>
    public static string Standing(TrialState state, int dose, IEnumerable<Patient> patients, string open)
    {
        if (state.SelectedDoseIndex == dose)
            return "selected";
        if (state.RulesClosing(dose) is [var rule, ..])
            return WordFor(rule);
        if (!state.Open.Contains(dose))
            return "not open";
        return patients.Any(patient => patient.DoseIndex == dose) ? open : "untried";
    }

    /// <summary>"Level 2 is", or "Levels 2 and 3 are".</summary>
    public static string Subject(DoseSet doses) => $"{Capital(Levels(doses))} {(doses.Count == 1 ? "is" : "are")}";

    private static IEnumerable<Closure> NewClosures(TrialState before, Plan decision)
    {
        // Stage 1's closures are judged again when it ends, so there a second rule's verdict is news.
        var was = before;
        var settled = was.Stage > 1 ? was.Closed : DoseSet.None;
        return decision
            .Next.Closures.Select(closure =>
                closure with
                {
                    Doses = closure.Doses - was.ClosedBy(closure.Rule) - settled,
                }
            )
            .Where(closure => !closure.Doses.IsEmpty);
    }

    private static string WordFor(Rule rule) =>
        rule switch
        {
            Rule.Activity => "inactive",
            Rule.Response => "futile",
            Rule.Survival => "short",
            Rule.Shortlist => "left out",
            Rule.Committee => "closed",
            _ => "toxic",
        };

    private static string NextPatients(Plan decision) =>
        decision.PatientsToEnrol == 1 ? "the next patient" : $"the next {decision.PatientsToEnrol} patients";

    private static string InWords(Awaited[] awaited)
    {
        if (awaited.Length == 0)
            return "the next data snapshot";
        var phrases =
            from wait in awaited
            group wait.Patient by wait.Outcomes into patients
            select $"{Names.List(Needed(patients.Key))} of {Some(patients)}";
        return string.Join("; and ", phrases);

        static IEnumerable<string> Needed(Outcomes outcomes) =>
            Enum.GetValues<Outcomes>()
                .Where(one => one != Outcomes.None && outcomes.HasFlag(one))
                .Select(one => one == Outcomes.Survival ? "follow-up" : Of(one));
    }
}
