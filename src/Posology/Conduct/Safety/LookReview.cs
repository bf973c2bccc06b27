using Posology.Conduct.Steps;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>A past look whose data were wrong or lacked a toxicity, and what it would decide with that put right.</summary>
/// <param name="Period">The period that the look opened.</param>
/// <param name="Changes">How its patients differ from what it saw.</param>
/// <param name="Again">What it would decide now.</param>
/// <param name="Toxicities">How many toxicities it would see now.</param>
internal sealed record LookReview(Period Period, SnapshotChanges Changes, Plan Again, int Toxicities)
{
    /// <summary>What it decided, or would have decided on the same data under an amendment made since.</summary>
    public required Plan Baseline { get; init; }

    /// <summary>Whether some dose has more toxicities than it saw, or fewer patients who were cleared.</summary>
    public required bool IsWorse { get; init; }

    /// <summary>
    /// Whether the data make it decide otherwise. An amendment alone is no fault of a look before it, but a stricter
    /// study must not hide worse data.
    /// </summary>
    public bool Differs =>
        !Agreement.InSubstance(Again, Period.Opening)
        && ((IsWorse && GoesLower) || !Agreement.InSubstance(Again, Baseline));

    private bool GoesLower => Again.NamedDoses.Highest < Period.Opening.NamedDoses.Highest;

    /// <summary>Whether it only lacked toxicities that the design chose not to wait for, as TITE-BOIN does.</summary>
    public required bool IsAsDesigned { get; init; }

    /// <summary>Whether it had a toxicity or a dose wrong, or missed one that it should have seen.</summary>
    public required bool HadWrongToxicities { get; init; }

    /// <summary>
    /// Reviews the look behind the enrolment under way, and every look of stage 1. Any other has been overtaken by a
    /// later look that applied the same rules.
    /// </summary>
    public static List<LookReview> Of(TrialPosition position, Fits fits)
    {
        var used = position.Design.EveryOutcome;
        List<LookReview> reviews = [];
        foreach (var period in position.Periods.Skip(1))
        {
            if (period.Look is not { } look || (period.Number < position.Current.Number && look.Before.Stage != 1))
                continue;
            var patients = PatientsOf(position, period);
            var changes = new SnapshotChanges(period.Seen, patients, position.Protocol);
            bool hadWrongTimes = CountedUnwatchedDays(position, period, patients);
            bool hadWrongData = hadWrongTimes || HasWrong(used, period, changes);
            if (!hadWrongData && changes.LateToxicities.Count == 0)
                continue;

            var putRight = Array.ConvertAll(patients, patient => PutRight(patient, period, changes));
            var again = Retaken(position, period, putRight, fits);
            again = LowerEvenAtBest(position, period, putRight, again, fits) ?? again;

            int toxicities = patients.Count(patient => patient.Toxicity == true);
            reviews.Add(
                new(period, changes, again, toxicities)
                {
                    IsAsDesigned = !hadWrongData,
                    HadWrongToxicities = hadWrongTimes || HasWrong(Outcomes.Toxicity, period, changes),
                    Baseline = BaselineOf(position, period, fits),
                    IsWorse = HasWorsened(position.DataOf(period.Seen), position.DataOf(patients)),
                }
            );
        }

        return reviews;
    }

    /// <summary>Those whom a period's look must answer for, as they are known today.</summary>
    public static Participant[] PatientsOf(TrialPosition position, Period period)
    {
        return Array.FindAll(position.Everyone, patient =>
            position.Seats[patient.Id].Period < period.Number || IsStray(patient)
        );

        // Someone treated off the plan since the latest look belongs to no coming cohort.
        bool IsStray(Participant patient) =>
            period.Number == position.Current.Number
            && patient.Toxicity is not null
            && !position.WasPlanned(patient)
            && !period.Planned.Contains(patient.Dose);
    }

    /// <summary>What a period's look would decide on these patients.</summary>
    public static Plan Retaken(TrialPosition position, Period period, Participant[] patients, Fits fits)
    {
        var look = period.Look!;
        return Looks.Decide(position, position.Periods[period.Number - 1], look.Before, patients, fits, look.Proceeded);
    }

    /// <summary>
    /// A cohort whose place has reopened asks for a replacement, and so applies no rule to its toxicities. This is what its
    /// look decides even if nobody else has a toxicity; null unless that is below the replacement's dose.
    /// </summary>
    /// <param name="instead">The plan that takes the look's place.</param>
    private static Plan? LowerEvenAtBest(
        TrialPosition position,
        Period period,
        Participant[] patients,
        Plan instead,
        Fits fits
    )
    {
        if (instead.IsLook || period.Look is not { Before.Stage: 1 } look)
            return null;
        var atBest = Looks.DecideAtBest(position, position.Periods[period.Number - 1], look.Before, patients, fits);
        bool goesLower = atBest.Action != TrialAction.Wait && atBest.NamedDoses.Highest < instead.NamedDoses.Highest;
        return goesLower ? atBest : null;
    }

    /// <summary>The highest dose that it would allow now, -1 for none; null unless that is below what it named.</summary>
    public int? HighestAllowed(TrialPosition position)
    {
        // A look that would now wait allows no more than was open before it.
        var before = position.Periods[Period.Number - 1];
        int highest = Again.Action == TrialAction.Wait ? before.Planned.Highest : Again.NamedDoses.Highest;
        return Differs && highest < Period.Opening.NamedDoses.Highest ? highest : null;
    }

    public string InWords(TrialPosition position)
    {
        string decision = DecisionWords.Headline(Again, position.Protocol).TrimEnd('.');
        return $"on today's data {ClosureHistory.NameOf(Period, position)} would have decided otherwise: {decision}";
    }

    private static Plan BaselineOf(TrialPosition position, Period period, Fits fits) =>
        position.AmendmentEntry > period.Entry
            ? Retaken(
                position,
                period,
                Array.FindAll(period.Seen, patient => position.Seats.ContainsKey(patient.Id)),
                fits
            )
            : period.Opening;

    private static bool HasWorsened(TrialData then, TrialData today)
    {
        return Enumerable
            .Range(0, today.DoseCount)
            .Any(dose => today[dose].Toxicities > then[dose].Toxicities || Cleared(today[dose]) < Cleared(then[dose]));

        static int Cleared(DoseCounts counts) => counts.ToxicityKnown - counts.Toxicities;
    }

    /// <summary>
    /// Whether a time-to-event design gave a pending patient weight for days that today's data do not bear out. That covers a
    /// corrected date of the data or time on trial, a first dose that was never given, and an undated "not evaluable".
    /// </summary>
    private static bool CountedUnwatchedDays(TrialPosition position, Period period, Participant[] patients)
    {
        bool weighsTime = period.Look?.Before.Stage == 1 && position.Design.Escalation?.Method is TiteBoin or TiteCrm;
        double slack = position.Protocol.FromDays(0.5);
        return weighsTime
            && period.Seen.Any(then => then.IsToxicityPending && WatchedFor(then.Id) < then.Data.TimeAtRisk - slack);

        // Null once their toxicity is known, since their days then no longer matter.
        double? WatchedFor(string id) =>
            Array.Find(patients, patient => patient.HasId(id)) switch
            {
                { Toxicity: not null } => null,
                { IsEvaluable: true } pending => pending.Data.TimeAtRisk ?? 0,
                var lost => lost?.Fate.ObservedUntil ?? 0,
            };
    }

    private static bool HasWrong(Outcomes outcomes, Period period, SnapshotChanges changes)
    {
        bool missedToxicity = changes.Added.Any(patient => patient.Toxicity == true);
        bool wentOnWithout = period.Look is { Proceeded: true } && changes.LateToxicities.Count > 0;
        return changes.Corrections.Any(change => change.Concerns(outcomes)) || missedToxicity || wentOnWithout;
    }

    /// <summary>
    /// A patient with today's dose and toxicity, and any other outcome as the look knew it unless that was wrong. Later
    /// responses and follow-up belong to the next look, and are no fault of this one.
    /// </summary>
    private static Participant PutRight(Participant today, Period period, SnapshotChanges changes)
    {
        if (Array.Find(period.Seen, seen => seen.HasId(today.Id))?.Data is not { } then)
            return today;
        var data = today.Data;
        if (!IsCorrected(Outcomes.Biomarker))
            data = data with { Biomarker = then.Biomarker };
        if (!IsCorrected(Outcomes.Response))
            data = data with { Response = then.Response, Progressed = then.Progressed };
        if (!IsCorrected(Outcomes.Survival))
            data = data with { Time = then.Time, Event = then.Event };
        return today with { Data = data };

        bool IsCorrected(Outcomes outcome) =>
            changes.Corrections.Any(change => change.Outcome == outcome && today.HasId(change.Subject));
    }
}
