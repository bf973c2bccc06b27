using Posology.Conduct.Facts;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>
/// The one gate between every plan and any patient. It changes no design: it finds reasons to hold some doses, and a
/// hold lasts until the committee has answered, even if the data change again.
/// </summary>
internal static class SafetyGate
{
    /// <summary>Every unanswered hold, whether or not it stands in the way of anything today.</summary>
    /// <param name="position">The position.</param>
    /// <param name="named">The doses that are about to be given or selected.</param>
    /// <param name="review">The look behind the enrolment under way, as today's data would have it.</param>
    public static List<Hold> Unanswered(TrialPosition position, DoseSet named, LookReview? review)
    {
        var treated = position.DataOf(position.Treated);
        Hold[] found =
        [
            .. PastBoundary(position, treated),
            .. OffListToxicities(position),
            .. SentinelToxicities(position, treated),
            .. AboveClosures(position),
            .. AboveUntried(position, treated, named),
            .. Reversal(position, review),
            .. UnknownOrder(position),
        ];
        var today = found.Where(hold => !position.Answered.Exists(hold.IsLiftedBy)).ToList();
        var dated = today.Select(hold => hold with { Entry = position.Raised.Find(hold.IsSameMatter)?.Entry });
        var earlier = position.Raised.Where(raised => !today.Exists(raised.IsSameMatter));
        return [.. dated, .. earlier.Select(hold => hold with { HasOutlastedCause = hold.Entry != position.Entry })];
    }

    public static IEnumerable<Hold> AboveClosures(TrialPosition position)
    {
        var closed = position.State.ClosedBy(Rule.Committee);
        var protocol = position.Protocol;
        foreach (int dose in closed.ToArray())
            yield return Hold.AboveClosure(protocol.Doses[dose], $"the committee has closed {protocol.Describe(dose)}");
    }

    public static string PastBoundaryInWords(int dose, TrialData treated, Protocol protocol) =>
        $"{protocol.Describe(dose)} has {treated[dose].Toxicities} of {treated[dose].ToxicityKnown} assessed patients "
        + "with toxicity, which is past the elimination boundary";

    private static IEnumerable<Hold> PastBoundary(TrialPosition position, TrialData treated)
    {
        var protocol = position.Protocol;
        var boundary = ToxicityBoundary.Of(position.Design, protocol);
        foreach (int dose in ToxicityBoundary.Passed(boundary, treated).ToArray())
        {
            string why = PastBoundaryInWords(dose, treated, protocol);
            yield return Hold.ForHarm(HoldCause.PastBoundary, protocol.Doses[dose], treated[dose].Toxicities, why);
        }
    }

    // No model sees these patients, so the committee must. Listing their dose afterwards answers nothing.
    private static IEnumerable<Hold> OffListToxicities(TrialPosition position)
    {
        var protocol = position.Protocol;
        var toxic = position.Snapshot.Where(patient => patient.Toxicity == true && WasOffList(patient));
        foreach (var patients in toxic.GroupBy(NearestDose))
        {
            string who = Some(patients.Select(patient => $"{patient.Id} ({patient.DescribeDose(protocol)})"));
            string why =
                $"{who} had toxicity at a dose that was off the list, nearest to {protocol.Describe(patients.Key)}";
            yield return Hold.ForHarm(HoldCause.OffListToxicity, protocol.Doses[patients.Key], patients.Count(), why);
        }

        bool WasOffList(Participant patient) =>
            patient.OffListDose is not null
            || (position.AddedDoses.Contains(protocol.Doses[patient.Dose]) && !position.WasPlanned(patient));

        int NearestDose(Participant patient) =>
            patient.OffListDose is { } amount ? protocol.NearestDose(amount) : patient.Dose;
    }

    private static IEnumerable<Hold> SentinelToxicities(TrialPosition position, TrialData treated)
    {
        var protocol = position.Protocol;
        foreach (int dose in protocol.Calendar.Sentinels.WithToxicity(treated).ToArray())
        {
            string why = $"a sentinel patient at {protocol.Describe(dose)} had a toxicity";
            yield return Hold.ForHarm(HoldCause.SentinelToxicity, protocol.Doses[dose], treated[dose].Toxicities, why);
        }
    }

    private static IEnumerable<Hold> AboveUntried(TrialPosition position, TrialData treated, DoseSet named)
    {
        var protocol = position.Protocol;
        int startDose = position.Periods[0].Planned.Lowest;
        int untried = Math.Max(treated.Tried.Highest + 1, startDose);
        bool isSelection = position.Plan.Action == TrialAction.Select;
        bool skips = named.Highest > untried || (isSelection && named.Highest == untried);
        bool isDesignsChoice =
            position.Design.SkipsUntriedDoses && position.Plan.Next.Stage > 1 && position.Current.Look is not null;
        if (!skips || isDesignsChoice)
            yield break;

        string why = $"nobody has been assessed at {protocol.Describe(untried)} as planned";
        yield return Hold.AboveUntried(protocol.Doses[untried], protocol.Doses[named.Highest], isSelection, why);
    }

    private static IEnumerable<Hold> Reversal(TrialPosition position, LookReview? review)
    {
        if (review is null || review.HighestAllowed(position) is not { } highest)
            yield break;
        double dose = highest < 0 ? 0 : position.Protocol.Doses[highest];
        yield return Hold.ForReversedLook(dose, review.Toxicities, review.Period.Number, review.InWords(position));
    }

    private static IEnumerable<Hold> UnknownOrder(TrialPosition position)
    {
        if (position.Doubt is { } doubt)
            yield return Hold.ForUnknownOrder(doubt, InWords(doubt));
    }

    public static string InWords(OrderDoubt doubt) =>
        $"{Some(doubt.Patients)} ran past a look, and the data do not show who came after it. "
        + $"Read another way, {doubt.Alternative}";
}
