using Posology.Conduct.Facts;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>
/// Seats newcomers who may have run past some looks. Start dates say who came first. Where they do not, the contrary
/// readings are all tried: if they agree the order did not matter, and if they differ the committee is asked.
/// </summary>
internal static class MissedLooks
{
    /// <summary>Whether some newcomer had a dose of the enrolment under way, or started well after that enrolment had filled.</summary>
    public static bool MayApply(TrialPosition position)
    {
        var newcomers = Newcomers.Of(position);
        double longEnough = position.Protocol.Calendar.ToxicityWindow / 2;
        bool cameLater = newcomers.Any(patient => TimeSinceLastMember(position, patient) >= longEnough);
        bool cameAfterItFilled = cameLater && !position.HasEnded && Looks.PlacesLeft(position) == 0;
        return cameAfterItFilled || newcomers.Any(patient => position.Current.Planned.Contains(patient.Dose));
    }

    public static Progress Take(TrialPosition position, Fits fits, bool proceed)
    {
        var newcomers = Newcomers.Of(position);
        var plainest = Follow(Reading.WholeDoses, lowerDosesAreBackfill: true);
        if (!CouldHaveRunPastLook(position, newcomers))
            return new(plainest);

        TrialPosition[] others =
        [
            Follow(Reading.ToxicitiesFirst, lowerDosesAreBackfill: true),
            Follow(Reading.ToxicitiesLast, lowerDosesAreBackfill: true),
            Follow(Reading.ToxicitiesFirst, lowerDosesAreBackfill: false),
            Follow(Reading.ToxicitiesLast, lowerDosesAreBackfill: false),
        ];
        bool orderMatters = !others.All(other => ComeToTheSame(other, others[0]));
        bool plainestWillDo = orderMatters || Agreement.Between(plainest.Plan, others[0].Plan);

        // The fewer patients a reading leaves unexplained the better, but backfill is never explained away.
        TrialPosition[] acceptable = plainestWillDo ? [plainest, others[0], others[1]] : [others[0], others[1]];
        var taken = acceptable.MinBy(reading => newcomers.Count(patient => !reading.WasPlanned(patient)))!;
        if (orderMatters)
            taken = taken with { Doubt = DoubtAbout(newcomers, position, taken, others) };

        int missed = taken
            .Periods.Skip(position.Periods.Count)
            .Count(period => period.Seen.Length < taken.Everyone.Length);
        return new(taken)
        {
            Notes =
                missed == 0 ? [] : [$"The data had run past {Count(missed, "planned look")}, taken in order first."],
        };

        TrialPosition Follow(Reading reading, bool lowerDosesAreBackfill)
        {
            var seated = SeatAll(position, Order.Groups(newcomers, reading), new(reading, lowerDosesAreBackfill, fits));
            return Looks.TakeIfDue(seated, fits, proceed, position.AsOf);
        }
    }

    // Once a trial is over, only its verdict matters.
    private static bool ComeToTheSame(TrialPosition first, TrialPosition second) =>
        first.HasEnded && second.HasEnded
            ? first.Plan.Dose == second.Plan.Dose
            : Agreement.Between(first.Plan, second.Plan);

    private static bool CouldHaveRunPastLook(TrialPosition position, Participant[] newcomers) =>
        newcomers.Length > Looks.PlacesLeft(position);

    private static TrialPosition SeatAll(TrialPosition position, List<Participant[]> queue, Supposition supposed)
    {
        var (filled, later) = Fill(position, queue, supposed.Reading);
        while (later.Count > 0 && Looks.PlacesLeft(filled) == 0)
        {
            var lastStart = filled.Everyone.Max(patient => patient.Start);
            var looked = Looks.TakeIfDue(filled, supposed.Fits, proceed: false, lastStart);
            bool opensEnrolment = looked.Periods.Count > filled.Periods.Count && looked.Plan.PatientsToEnrol > 0;
            if (!opensEnrolment || (supposed.LowerDosesAreBackfill && CouldBeBackfill(filled, looked, later)))
                break;

            if (StartedBeforeLook(filled, looked, later[0]))
            {
                (filled, later) = (filled.Seating(later[0]), later[1..]);
                continue;
            }

            // Extra patients at a planned dose are an oversized cohort, unless they waited for its outcomes or make a whole cohort.
            bool couldBeOversized =
                later[0].Any(patient => filled.Current.Planned.Contains(patient.Dose))
                && !WaitedForOutcomes(filled, later);
            var (next, stillLater) = Fill(looked, later, supposed.Reading);

            // Where dates show who came after the look, one who had another dose does not put the rest off the plan.
            bool areDated = later.TrueForAll(group => group.All(patient => patient.Start is not null));
            bool doNotFit = stillLater.Count > 0 && !(areDated && next.Members.Length > 0);
            if ((couldBeOversized || doNotFit) && Looks.PlacesLeft(next) > 0)
                break;
            filled = next;
            later = stillLater;
        }

        return filled.Seating(later.SelectMany(group => group));
    }

    /// <summary>Seats patients in the enrolment under way until it is full, and returns the rest.</summary>
    private static (TrialPosition Filled, List<Participant[]> Later) Fill(
        TrialPosition position,
        List<Participant[]> queue,
        Reading reading
    )
    {
        var enrolment = Looks.StateToday(position).Enrolment;
        var data = position.DataOf(position.Everyone);
        int[] places = enrolment.Places(data);
        int due = enrolment.Due(data);
        List<Participant> joined = [];
        List<Participant[]> later = [];
        foreach (var group in queue)
        {
            var left = due > 0 ? Array.FindAll(group, patient => !Joins(patient)) : group;

            // Whoever started while places were still open joined this enrolment, whatever their dose.
            bool placesOutlastGroup = due > 0 && group != queue[^1];
            if (placesOutlastGroup)
                joined.AddRange(left);
            else if (left.Length > 0)
                later.Add(left);
        }

        return (position.Seating(joined), later);

        bool Joins(Participant patient)
        {
            if (!position.Current.Planned.Contains(patient.Dose))
                return false;
            bool takesPlace = patient.IsEvaluable && due > 0 && places[patient.Dose] > 0;
            if (takesPlace)
            {
                due--;
                places[patient.Dose]--;
            }

            bool joins = takesPlace || !patient.IsEvaluable || reading == Reading.WholeDoses;
            if (joins)
                joined.Add(patient);
            return joins;
        }
    }

    /// <summary>Patients at a lower dose may have been treated beside a cohort, and not after its look.</summary>
    private static bool CouldBeBackfill(TrialPosition filled, TrialPosition looked, List<Participant[]> later)
    {
        bool cohortGoesDown =
            looked.Plan.Next.Stage == 1 && looked.Current.Planned.Highest < filled.Current.Planned.Highest;
        return cohortGoesDown && !WaitedForOutcomes(filled, later);
    }

    /// <summary>
    /// Whether patients who started inside the last cohort's window were beside it or part of it, so that its look must see them.
    /// That is so for backfill, for an extra patient at a dose that the look leaves, and for anyone too early to be of the next stage.
    /// </summary>
    private static bool StartedBeforeLook(TrialPosition filled, TrialPosition looked, Participant[] group)
    {
        double window = filled.Protocol.Calendar.ToxicityWindow;
        if (filled.State.Stage != 1 || !group.All(patient => TimeSinceLastMember(filled, patient) < window))
            return false;

        var (planned, next) = (filled.Current.Planned, looked.Current.Planned);
        bool areBackfill =
            filled.Design.Backfills
            && group.All(patient =>
                patient.Dose < planned.Lowest && !(looked.State.Stage == 1 && next.Contains(patient.Dose))
            );
        bool areExtra = group.All(patient => planned.Contains(patient.Dose) && !next.Contains(patient.Dose));
        bool isTooSoonForNextStage =
            looked.State.Stage > 1 && group.All(patient => TimeSinceLastMember(filled, patient) < window / 2);
        return areBackfill || areExtra || isTooSoonForNextStage;
    }

    private static double? TimeSinceLastMember(TrialPosition position, Participant patient) =>
        position.Members.Min(member => member.Elapsed) - patient.Elapsed;

    private static bool WaitedForOutcomes(TrialPosition filled, List<Participant[]> later)
    {
        double? timeBetween =
            filled.Everyone.Min(patient => patient.Elapsed) - later[0].Max(patient => patient.Elapsed);
        return timeBetween >= filled.Protocol.Calendar.ToxicityWindow;
    }

    private static OrderDoubt DoubtAbout(
        Participant[] newcomers,
        TrialPosition before,
        TrialPosition taken,
        TrialPosition[] others
    )
    {
        var protocol = before.Protocol;
        var mostCautious = others.Where(other => !ComeToTheSame(other, taken)).MinBy(HighestAllowed)!;
        var closed = mostCautious.State.Closed - taken.State.Closed;
        string closure = closed.IsEmpty ? "" : $"a missed look would have closed {Levels(closed)}, and ";
        string alternative =
            $"{closure}the decision would be: {DecisionWords.Headline(mostCautious.Plan, protocol).TrimEnd('.')}";

        int highest = HighestAllowed(mostCautious);
        string[] patients = [.. newcomers.Select(patient => patient.Id)];
        return new(patients, before.Current.Number, highest < 0 ? 0 : protocol.Doses[highest], alternative);

        static int HighestAllowed(TrialPosition reading) =>
            reading.Plan.Action == TrialAction.Wait ? reading.State.Open.Highest : reading.Plan.NamedDoses.Highest;
    }

    private sealed record Supposition(Reading Reading, bool LowerDosesAreBackfill, Fits Fits);
}
