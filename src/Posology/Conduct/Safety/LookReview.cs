using Posology.Conduct.Facts;
using Posology.Conduct.Steps;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>A past look whose data have changed, and what it would decide on them as they are today.</summary>
/// <param name="Period">The period that the look opened.</param>
/// <param name="Changes">How its patients differ from what it saw.</param>
/// <param name="Again">What it would decide now.</param>
/// <param name="Toxicities">How many toxicities it would see now.</param>
internal sealed record LookReview(Period Period, SnapshotChanges Changes, Plan Again, int Toxicities)
{
    public bool Differs => !Agreement.InSubstance(Again, Period.Opening);

    /// <summary>
    /// Reviews the look behind the enrolment under way, every look of stage 1, and every look whose closures stand. Any
    /// other has been overtaken by a later look that applied the same rules.
    /// </summary>
    public static List<LookReview> Of(TrialPosition position, Fits fits)
    {
        var closing = ClosureHistory.ByLooks(position).Select(origin => origin.Period.Number).ToHashSet();
        var everyone = position.Everyone;
        List<LookReview> reviews = [];
        foreach (var period in position.Periods.Skip(1))
        {
            bool isStanding = period.Number == position.Current.Number;
            bool hasClosures = closing.Contains(period.Number);
            if (period.Look is not { } look)
                continue;
            if (!isStanding && look.Before.Stage != 1 && !hasClosures)
                continue;

            var patients = Array.FindAll(everyone, patient => WouldSee(position, period, patient));
            var changes = new SnapshotChanges(period.Seen, patients, position.Protocol);
            bool hasUnseenToxicity =
                changes.LateToxicities.Count > 0 || changes.Added.Any(patient => patient.Toxicity == true);
            bool closedOnLess = hasClosures && changes.HasNewResults;
            if (!changes.HasCorrections && !hasUnseenToxicity && !closedOnLess)
                continue;

            var again = Looks.Decide(
                position,
                position.Periods[period.Number - 1],
                look.Before,
                patients,
                fits,
                look.Proceeded
            );
            reviews.Add(new(period, changes, again, patients.Count(patient => patient.Toxicity == true)));
        }

        return reviews;
    }

    /// <summary>
    /// The highest dose that it would allow now, -1 for none; null unless that is below what it named.
    /// </summary>
    public int? HighestAllowed(TrialPosition position)
    {
        // A look that would now wait allows no more than was open before it.
        var before = position.Periods[Period.Number - 1];
        int highest = Again.Action == TrialAction.Wait ? before.Planned.Highest : Again.NamedDoses.Highest;
        return highest < Period.Opening.NamedDoses.Highest ? highest : null;
    }

    public string InWords(TrialPosition position)
    {
        string decision = DecisionWords.Headline(Again, position.Protocol).TrimEnd('.');
        return $"on today's data {ClosureHistory.NameOf(Period, position)} would have decided otherwise: {decision}";
    }

    // Someone treated off the plan since the latest look belongs to no coming cohort, so that look must answer for
    // them.
    private static bool WouldSee(TrialPosition position, Period period, Participant patient)
    {
        var seat = position.Seats[patient.Id];
        bool isStray = period.Number == position.Current.Number && !position.WasPlanned(patient);
        return seat.Period < period.Number || (isStray && patient.Toxicity is not null);
    }
}
