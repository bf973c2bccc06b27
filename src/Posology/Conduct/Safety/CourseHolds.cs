using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Holds on where the trial is going: past a closed or untried dose, or on the strength of a doubtful look.</summary>
internal static class CourseHolds
{
    /// <param name="position">The position.</param>
    /// <param name="doses">The doses that are being given or selected.</param>
    /// <param name="reviews">The looks whose data have changed.</param>
    public static IEnumerable<Hold> Of(TrialPosition position, DoseSet doses, List<LookReview> reviews) =>
        [
            .. AboveClosures(position),
            .. AboveUntried(position, doses),
            .. Reversals(position, reviews),
            .. UnknownOrder(position),
        ];

    public static IEnumerable<Hold> AboveClosures(TrialPosition position) =>
        from dose in position.State.ClosedBy(Rule.Committee).ToArray()
        select Hold.AboveClosure(
            position.Protocol.Doses[dose],
            $"the committee has closed {position.Protocol.Describe(dose)}"
        );

    public static string InWords(OrderDoubt doubt) =>
        $"{Some(doubt.Patients)} ran past a look, and the data do not show who came after it. Read another way, {doubt.Alternative}";

    /// <summary>
    /// An untried dose may be given only if it is the next above a tried one. A higher dose that was tried is no ground,
    /// since an amendment can put several new doses beneath it.
    /// </summary>
    private static IEnumerable<Hold> AboveUntried(TrialPosition position, DoseSet doses)
    {
        bool isDesignsChoice =
            position.Design.SkipsUntriedDoses && position.State.Stage > 1 && position.Current.Look is not null;
        if (isDesignsChoice)
            yield break;

        var protocol = position.Protocol;
        var sentinels = protocol.Calendar.Sentinels;
        var observed = position.Treated.Where(patient => !sentinels.AreUsed || sentinels.CanServe(patient.Data));
        var tried = position.DataOf([.. observed]).Tried;
        int startDose = position.Periods[0].Planned.Lowest;
        bool isSelection = position.Plan.Action == TrialAction.Select;
        foreach (var above in (doses - tried).ToArray().GroupBy(FirstUntriedUpTo))
        {
            if (above.Max() == above.Key && !isSelection)
                continue;
            string why = $"nobody has been assessed at {protocol.Describe(above.Key)} as planned";
            yield return Hold.AboveUntried(protocol.Doses[above.Key], protocol.Doses[above.Max()], isSelection, why);
        }

        // The doses below the starting one need no trying.
        int FirstUntriedUpTo(int dose) =>
            Math.Max((tried & DoseSet.Below(dose)).Highest + 1, Math.Min(startDose, dose));
    }

    private static IEnumerable<Hold> Reversals(TrialPosition position, List<LookReview> reviews)
    {
        foreach (var review in reviews)
        {
            if (review.HighestAllowed(position) is not { } highest || !StillMatters(position, review, highest))
                continue;
            double amount = highest < 0 ? 0 : position.Protocol.Doses[highest];
            var hold = Hold.ForReversedLook(amount, review.Toxicities, review.Period.Number, review.InWords(position));
            yield return hold with
            {
                OnlyConcernsDosing = review.IsAsDesigned,
            };
        }
    }

    /// <summary>
    /// The look behind the enrolment under way always matters. An earlier one of stage 1 matters if it was taken on
    /// wrong toxicities, unless the trial has since been back to a dose that it would allow and decided afresh there.
    /// </summary>
    private static bool StillMatters(TrialPosition position, LookReview review, int highestAllowed)
    {
        if (review.Period.Number == position.Current.Number)
            return true;
        bool wasEscalating = review.Period.Look?.Before.Stage == 1;
        bool hasBeenBack = position
            .Periods.Skip(review.Period.Number + 1)
            .Any(later => later.Look?.Before is { Stage: 1 } state && state.CurrentDoseIndex <= highestAllowed);
        return wasEscalating && review.HadWrongToxicities && !hasBeenBack;
    }

    private static IEnumerable<Hold> UnknownOrder(TrialPosition position) =>
        position.Doubt is { } doubt ? [Hold.ForUnknownOrder(doubt, InWords(doubt))] : [];
}
