using Posology.Conduct.Steps;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>
/// What a trial is told today. It is derived from the position each time, so every command shows the same.
/// </summary>
internal sealed record Standing
{
    /// <summary>The plan, less whatever is held, paused or kept back behind a sentinel.</summary>
    public required Plan Decision { get; init; }
    public required string Headline { get; init; }

    /// <summary>The holds that the committee must answer now.</summary>
    public required IReadOnlyList<Hold> Holds { get; init; }

    /// <summary>The doses that those holds cover.</summary>
    public required DoseSet Held { get; init; }

    /// <summary>Those holds, and any that are in nobody's way yet.</summary>
    public required IReadOnlyList<Hold> Unanswered { get; init; }

    /// <summary>The doses that any unanswered hold covers, which a later plan would run into.</summary>
    public required DoseSet WouldBeHeld { get; init; }
    public required IReadOnlyList<BarredPatient> Barred { get; init; }
    public IReadOnlyList<Alert> Alerts { get; private init; } = [];

    public string[] Warnings => [.. Alerts.Select(alert => alert.Text)];

    public static Standing Of(TrialPosition position, Fits fits)
    {
        var protocol = position.Protocol;
        var reviews = LookReview.Of(position, fits);
        var (unanswered, holds) = SafetyGate.Examine(position, reviews, fits);
        var held = SafetyGate.Covered(holds, protocol);
        var wouldBeHeld = SafetyGate.Covered(unanswered, protocol);
        var decision = Gated(position, held) with { BackfillDose = Backfill(position, wouldBeHeld) };

        var standing = new Standing
        {
            Decision = decision,
            Headline = DecisionWords.Headline(decision, position, held - position.State.Closed),
            Holds = holds,
            Held = held,
            Unanswered = unanswered,
            WouldBeHeld = wouldBeHeld,
            Barred = Bars.Of(position, decision, held),
        };
        return standing with { Alerts = Safety.Alerts.Of(position, standing, reviews, fits) };
    }

    /// <summary>The dose that the design would backfill today if these doses were closed; null if there is none.</summary>
    public static int? Backfill(TrialPosition position, DoseSet ruledOut)
    {
        if (!position.Design.Backfills || position.Plan.Action != TrialAction.Wait || position.Pause is not null)
            return null;
        var data = position.DataOf(position.Everyone);
        var state = Looks.StateToday(position);
        if (position.Design.BackfillDose(state with { Admitted = state.Admitted - ruledOut }, data) is not { } dose)
            return null;
        return position.Protocol.Calendar.Sentinels.Room(data, dose) == 0 ? null : dose;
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
            behindSentinels.Contains(patient.Dose)
            && sentinels.CanServe(patient.Data)
            && !sentinels.HasBeenWatched(patient.Data)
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
}
