using Posology.Conduct.Facts;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>What the safety gate finds today.</summary>
/// <param name="Unanswered">Every hold that the committee has not answered, whether or not it is in anyone's way.</param>
/// <param name="InForce">Those that the committee must answer now.</param>
internal sealed record GateFindings(List<Hold> Unanswered, List<Hold> InForce);

/// <summary>
/// The one gate between every plan and any patient. It changes no design: it finds reasons to hold some doses, and a
/// hold lasts until the committee has answered, even if the data change again.
/// </summary>
internal static class SafetyGate
{
    public static GateFindings Examine(TrialPosition position, List<LookReview> reviews, Fits fits)
    {
        var named = position.Plan.NamedDoses | DosesAwaited(position);
        var underWay = named | DosesUnderWay(position);
        Hold[] found =
        [
            .. HarmHolds.Of(position),
            .. OwnRuleHolds.Of(position, named, fits),
            .. ReplacementHolds.Of(position, named, fits),
            .. CourseHolds.Of(position, underWay, reviews),
        ];

        var today = found.Where(hold => !position.Answered.Exists(hold.IsLiftedBy)).ToList();
        var dated = today.Select(hold => hold with { Entry = position.Raised.Find(hold.IsSameMatter)?.Entry });
        var earlier = position.Raised.Where(raised => !today.Exists(raised.IsSameMatter));
        List<Hold> unanswered =
        [
            .. dated,
            .. earlier.Select(hold => hold with { HasOutlastedCause = hold.Entry != position.Entry }),
        ];
        return new(unanswered, unanswered.FindAll(hold => !(hold.Covers(position.Protocol) & AtStake(hold)).IsEmpty));

        // Waiting delays no hold, and a death goes to the committee even if the trial has moved down.
        DoseSet AtStake(Hold hold) =>
            hold switch
            {
                { Cause: HoldCause.DeathInWindow } when !position.HasEnded => position.Protocol.AllDoses
                    - position.State.Closed,
                { OnlyConcernsDosing: true, Entry: null } => named,
                _ => underWay,
            };
    }

    public static DoseSet Covered(IEnumerable<Hold> holds, Protocol protocol) =>
        holds.Aggregate(DoseSet.None, (doses, hold) => doses | hold.Covers(protocol));

    private static DoseSet DosesAwaited(TrialPosition position) =>
        position.HasEnded
            ? DoseSet.None
            : DoseSet.Of(position.Awaiting.Select(patient => patient.Dose)) - position.State.Closed;

    /// <summary>The doses of the enrolment under way, full or not. In a final follow-up, those that could be selected.</summary>
    private static DoseSet DosesUnderWay(TrialPosition position)
    {
        if (position.HasEnded)
            return DoseSet.None;
        var planned = position.Current.Planned;
        return planned.IsEmpty
            ? position.State.Open & position.DataOf(position.Treated).Tried
            : planned - position.State.Closed;
    }
}
