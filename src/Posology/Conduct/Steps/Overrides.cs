using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Configuration;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>The committee's departures from the design. Each says what it does to the enrolment under way.</summary>
internal static class Overrides
{
    private const int LargestCohort = 100;

    public static Progress Apply(TrialPosition before, OverrideRequest request, Standing standing, Fits fits)
    {
        RefuseIfImpossible(before, request);
        var change = request.Change.InDoses();
        var position = before.With(request);
        if (request.Change.ChangesNothing())
            return Retakes.LookAgainIfCalledFor(position, fits, proceed: false, request.Reason);

        if (WasForcedByClosing(before, change.Reopen))
            position = position.Keeping(before.Current.Number);
        position = Reopen(position, change.Reopen, change.Treat);
        position = Close(position, change.Close);
        if (change.Treat is { } dose)
            return Treat(before, position, OpenDose(position, dose), change.Patients, standing);

        if (change.Stop)
            position = position.WithState(
                position.State with
                {
                    StopReason = StopReason.Committee,
                    SelectedDoseIndex = null,
                }
            );
        else if (change.Select is { } selected)
            position = Select(position, OpenDose(position, selected), standing);
        var settled = Settle(before, position, fits);
        return settled with { Notes = [.. NewArms(before, position), .. settled.Notes] };
    }

    /// <summary>Closes doses and withdraws their places. A trial whose selected dose is closed is open again.</summary>
    public static TrialPosition Close(TrialPosition position, DoseSet doses)
    {
        var state = position.State;
        state = state.WithClosed(Rule.Committee, state.ClosedBy(Rule.Committee) | doses);
        state = state with { Enrolment = state.Enrolment.Without(doses) };
        bool closesSelection = state.SelectedDoseIndex is { } selected && doses.Contains(selected);
        return position.WithState(closesSelection ? Running(state, position) : state);
    }

    /// <summary>Takes the look if the change has left no place to fill.</summary>
    public static Progress Settle(TrialPosition before, TrialPosition changed, Fits fits)
    {
        var settled = Looks.TakeIfDue(Looks.WithCohortsRecounted(changed), fits, proceed: false, changed.AsOf);
        List<string> notes = [EnrolmentEffect.Of(before, changed)];
        if (settled.Periods.Count > changed.Periods.Count)
            notes.Add("No place was left to fill, so the look was taken at once on the patients so far.");
        return new(settled) { Notes = [.. notes] };
    }

    private static void RefuseIfImpossible(TrialPosition position, OverrideRequest request)
    {
        var change = request.Change;
        int doseCount = position.Protocol.DoseCount;
        if (change.ChangesNothing() && request.Withdrawn.Length == 0)
            throw new InvalidInputException(
                "say what the committee decided: close, reopen, treat, select, stop or withdraw."
            );

        int?[] levels = [.. change.Close, .. change.Reopen, change.Treat, change.Select];
        if (levels.FirstOrDefault(level => level < 1 || level > doseCount) is { } unknown)
            throw new InvalidInputException(
                $"there is no level {unknown}; give a level from 1 to {doseCount}, not an amount."
            );
        if (change.Close.Intersect(change.Reopen).Any())
            throw new InvalidInputException("a level cannot be both closed and reopened.");

        bool[] courses = [change.Treat is not null, change.Select is not null, change.Stop];
        if (courses.Count(chosen => chosen) > 1)
            throw new InvalidInputException("choose only one of treat, select and stop.");
        if (change.Patients is < 1 or > LargestCohort)
            throw new InvalidInputException($"a cohort has 1 to {LargestCohort} patients.");
        if (request.Withdrawn.Except(position.Unreported, PatientIds.Comparer).FirstOrDefault() is { } patient)
        {
            throw new InvalidInputException(
                $"'{patient}' is not an assigned patient who is still waiting for their first dose, so cannot be withdrawn; "
                    + "mark a treated patient as not evaluable in the data."
            );
        }
    }

    // Closing a cohort's dose brings its look forward. Reopening it must not leave the trial resting on that look.
    private static bool WasForcedByClosing(TrialPosition position, DoseSet reopen)
    {
        var closures = reopen
            .ToArray()
            .Select(dose => position.CommitteeClosures.GetValueOrDefault(position.Protocol.Doses[dose]));
        bool closingTookLook =
            position.Current.Look is not null && closures.Any(minute => minute?.Entry == position.Current.Entry);
        return closingTookLook && Retakes.IsUnused(position);
    }

    private static IEnumerable<string> NewArms(TrialPosition before, TrialPosition after)
    {
        var arms = after.State.Admitted - before.State.Admitted;
        if (!arms.IsEmpty && after.Design.HasNamedArms(after.State) && !after.HasEnded)
            yield return $"Reopening makes {Levels(arms)} part of this stage, to be filled like its other arms.";
    }

    /// <param name="position">The position.</param>
    /// <param name="doses">The doses to reopen.</param>
    /// <param name="cohortDose">The dose of a cohort that is ordered at the same time, which does not make it an arm.</param>
    private static TrialPosition Reopen(TrialPosition position, DoseSet doses, int? cohortDose)
    {
        if (doses.IsEmpty)
            return position;

        var was = position.State;
        var state = was.Closures.Aggregate(was, (open, closure) =>
            open.WithClosed(closure.Rule, closure.Doses - doses)
        );
        var admitted = position.Design.HasNamedArms(state) ? doses.Where(dose => dose != cohortDose) : doses;
        state = Running(state with { Admitted = state.Admitted | admitted }, position);
        state = state with
        {
            Enrolment = WithPlacesRestored(position, state, doses, isChanged: state.Open != was.Open),
        };

        double[] amounts = [.. doses.ToArray().Select(dose => position.Protocol.Doses[dose])];
        return position.WithState(state) with
        {
            Raised = position.Raised.RemoveAll(IsAboveReopened),
            Answered = position.Answered.RemoveAll(IsAboveReopened),
        };

        bool IsAboveReopened(Hold hold) => hold.Cause == HoldCause.ClosedBelow && amounts.Contains(hold.Amount);
    }

    private static Enrolment WithPlacesRestored(
        TrialPosition position,
        TrialState state,
        DoseSet reopened,
        bool isChanged
    )
    {
        var period = position.Current;
        if (isChanged && EnrolmentEffect.Last(position, state) is { } last)
            return last;

        int[] opening = period.Opening.Next.Enrolment.Ceilings;
        int[] ceilings = [.. state.Enrolment.Ceilings];
        var withdrawn = DoseSet.WithAny(opening) - state.Enrolment.Doses;
        foreach (int dose in reopened & withdrawn & position.State.Closed)
            ceilings[dose] = opening[dose];
        return state.Enrolment with { Ceilings = ceilings };
    }

    private static TrialState Running(TrialState state, TrialPosition position) =>
        state with
        {
            StopReason = null,
            SelectedDoseIndex = null,
            Admitted = state.Stage == 1 ? position.Protocol.AllDoses : state.Admitted,
        };

    private static int OpenDose(TrialPosition position, int dose)
    {
        if (position.State.Closed.Contains(dose))
            throw new InvalidInputException(
                $"{position.Protocol.Describe(dose)} is closed; to use it, reopen it in the same override."
            );
        return dose;
    }

    private static TrialPosition Select(TrialPosition position, int dose, Standing standing)
    {
        var ended = position.State with { StopReason = StopReason.Selected, SelectedDoseIndex = dose };
        return Answers.ImpliedByChoosing(position.WithState(ended), dose, standing);
    }

    private static Progress Treat(
        TrialPosition before,
        TrialPosition position,
        int dose,
        int patients,
        Standing standing
    )
    {
        var data = position.DataOf(position.Everyone);
        var state = Running(position.State, position).WithCohort(dose, patients, data);
        bool isOutsideArms = position.Design.HasNamedArms(state) && !state.Admitted.Contains(dose);
        bool endsTitration = state.Phase == EscalationPhase.Titration;
        state = state with
        {
            Admitted = isOutsideArms ? state.Admitted : state.Admitted | DoseSet.Of(dose),
            Phase = endsTitration ? EscalationPhase.Cohorts : state.Phase,
        };
        if (position.Design.IsLookDue(state, data))
        {
            bool isEliminated = position.Design.Elimination?.Failing(data).Lowest <= dose;
            throw new InvalidInputException(
                isEliminated
                    ? $"{position.Protocol.Describe(dose)} is at or above a dose that today's data eliminate; "
                        + "correct the data, or amend elimination_cutoff first."
                    : "the trial has its most patients; amend max_patients first."
            );
        }

        int displaced = before.Plan.PatientsToEnrol;
        var cohort = Plan.From(new Decision(state, data), _ => "");
        var ordered = Answers.ImpliedByChoosing(position.AfterCommitteeCohort(cohort, displaced), dose, standing);
        string effect =
            displaced == 0
                ? "No places were open, so this cohort replaces none. The next look will wait for it."
                : "This cohort replaces the enrolment under way, "
                    + $"and withdraws its {Count(displaced, "unfilled place")}.";
        List<string> notes = [effect];
        if (isOutsideArms)
            notes.Add($"{Capital(Level(dose))} is not an arm of this stage, and gets this cohort only.");
        if (endsTitration)
            notes.Add("It ends the titration, so full cohorts follow.");
        return new(Looks.WithCohortsRecounted(ordered)) { Notes = [.. notes] };
    }
}
