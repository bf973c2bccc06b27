using Posology.Conduct.Facts;
using Posology.Conduct.Steps;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>An assigned patient who must not be given their dose, and why.</summary>
internal sealed record BarredPatient(string Patient, string Why);

/// <summary>
/// What a trial is told today. It is derived from the position each time, so every command shows the same.
/// </summary>
internal sealed record Standing
{
    /// <summary>The plan, less whatever is held, paused or kept back behind a sentinel.</summary>
    public required Plan Decision { get; init; }
    public required string Headline { get; init; }

    /// <summary>The holds that stand in the way of a place, an assigned patient or the selection.</summary>
    public required IReadOnlyList<Hold> Holds { get; init; }

    /// <summary>The doses that those holds cover.</summary>
    public required DoseSet Held { get; init; }

    /// <summary>The doses that any unanswered hold covers, which a later plan would run into.</summary>
    public required DoseSet WouldBeHeld { get; init; }
    public required IReadOnlyList<BarredPatient> Barred { get; init; }
    public IReadOnlyList<Alert> Alerts { get; private init; } = [];

    public string[] Warnings => [.. Alerts.Select(alert => alert.Text)];

    public static Standing Of(TrialPosition position, Fits fits)
    {
        var protocol = position.Protocol;
        var reviews = LookReview.Of(position, fits);
        var named = position.Plan.NamedDoses | DosesAwaited(position);
        var standingReview = reviews.Find(review => review.Period.Number == position.Current.Number);
        var unanswered = SafetyGate.Unanswered(position, named, standingReview);
        var holds = unanswered.FindAll(hold => !(hold.Covers(protocol) & named).IsEmpty);
        var held = Covered(holds, protocol);
        var wouldBeHeld = Covered(unanswered, protocol);
        var decision = Gated(position, held) with
        {
            BackfillDose = holds.Count == 0 ? Backfill(position, wouldBeHeld) : null,
        };
        var standing = new Standing
        {
            Decision = decision,
            Headline = DecisionWords.Headline(decision, position),
            Holds = holds,
            Held = held,
            WouldBeHeld = wouldBeHeld,
            Barred = [.. position.Awaiting.Select(patient => Bar(position, patient, held)).OfType<BarredPatient>()],
        };
        return standing with { Alerts = Safety.Alerts.Of(position, standing, reviews, fits) };
    }

    private static DoseSet Covered(IEnumerable<Hold> holds, Protocol protocol) =>
        holds.Aggregate(DoseSet.None, (doses, hold) => doses | hold.Covers(protocol));

    private static DoseSet DosesAwaited(TrialPosition position) =>
        position.HasEnded
            ? DoseSet.None
            : DoseSet.Of(position.Awaiting.Select(patient => patient.Dose)) - position.State.Closed;

    private static int? Backfill(TrialPosition position, DoseSet wouldBeHeld)
    {
        if (!position.Design.Backfills || position.Plan.Action != TrialAction.Wait || position.Pause is not null)
            return null;
        var data = position.DataOf(position.Everyone);
        if (position.Design.BackfillDose(Looks.StateToday(position), data) is not { } dose)
            return null;
        return wouldBeHeld.Contains(dose) || position.Protocol.Calendar.Sentinels.Room(data, dose) == 0 ? null : dose;
    }

    private static Plan Gated(TrialPosition position, DoseSet held)
    {
        var plan = position.Plan;
        if (plan.Action == TrialAction.Select)
            return held.IsEmpty ? plan : plan.WaitingFor([]);
        if (plan.PatientsToEnrol == 0)
            return plan;
        if (position.Pause is not null)
            return plan.WaitingFor([]);

        var sentinels = position.Protocol.Calendar.Sentinels;
        var everyone = position.Everyone;
        var data = position.DataOf(everyone);
        int[] places =
        [
            .. plan.Places.Select(
                (count, dose) => held.Contains(dose) ? 0 : Math.Min(count, sentinels.Room(data, dose))
            ),
        ];
        if (places.Sum() > 0)
            return places.SequenceEqual(plan.Places) ? plan : WithPlaces(plan, places);

        var behindSentinels = plan.NamedDoses - held;
        var watched = everyone.Where(patient =>
            behindSentinels.Contains(patient.Dose) && patient.IsEvaluable && !sentinels.HasBeenWatched(patient.Data)
        );
        return plan.WaitingFor(watched.Select(patient => patient.Id));
    }

    private static Plan WithPlaces(Plan plan, int[] places)
    {
        var open = DoseSet.WithAny(places);
        var enrolment = plan.Next.Enrolment;
        double[] chances = [.. places.Select((_, dose) => enrolment.Chance(places, dose))];
        return plan with
        {
            Action = open.Count == 1 ? TrialAction.Treat : TrialAction.Randomise,
            Dose = open.Count == 1 ? open.Lowest : null,
            PatientsToEnrol = Math.Min(plan.PatientsToEnrol, places.Sum()),
            Places = places,
            Probabilities = [.. chances.Select(chance => chance / chances.Sum())],
        };
    }

    private static BarredPatient? Bar(TrialPosition position, Participant patient, DoseSet held)
    {
        string dose = position.Protocol.Describe(patient.Dose);
        bool isEnrolling = !position.Current.Planned.IsEmpty;
        if (position.HasEnded)
            return new(patient.Id, "the trial has ended");
        if (position.State.Closed.Contains(patient.Dose))
            return new(patient.Id, $"{dose} is closed");
        if (held.Contains(patient.Dose))
            return new(patient.Id, $"{dose} is under a safety hold");
        if (isEnrolling && patient.Dose > position.Current.Planned.Highest)
            return new(patient.Id, $"the trial has since gone below {dose}");
        return position.Pause is null ? null : new(patient.Id, "enrolment is paused");
    }
}
