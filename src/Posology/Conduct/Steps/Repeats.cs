using System.Text.Json;
using Posology.Conduct.Facts;

namespace Posology.Conduct.Steps;

/// <summary>Whether a request has already been carried out, as when someone runs a command again to be sure.</summary>
internal static class Repeats
{
    /// <param name="earlier">Every request so far, oldest first.</param>
    public static bool IsRepeat(Request request, TrialPosition position, IReadOnlyList<Request> earlier)
    {
        var latest = earlier.Last(other => !other.IsByEnroller());
        return request switch
        {
            AssignRequest assign => position.AssignedDose(assign.Patient) is not null,
            RepeatRequest => false,
            PauseRequest => position.Pause is not null,
            ResumeRequest => position.Pause is null,
            AmendRequest amendment => amendment.Study == position.StudyText,
            RemapRequest remap => remap.Study == position.StudyText,
            RenameRequest rename => IsDone(rename, position),
            OverrideRequest change => IsDone(change, position, earlier),
            _ => AreSame(request, latest),
        };
    }

    private static bool IsDone(RenameRequest request, TrialPosition position) =>
        !position.Seats.ContainsKey(request.From)
        && position.Renames.Exists(rename =>
            PatientIds.Comparer.Equals(rename.From, request.From) && PatientIds.Comparer.Equals(rename.To, request.To)
        );

    // Snapshots and assignments may come between an override and its repeat, for as long as they bring no new look.
    private static bool IsDone(OverrideRequest request, TrialPosition position, IReadOnlyList<Request> earlier)
    {
        var (index, latest) = earlier
            .Index()
            .Last(entry => !entry.Item.IsByEnroller() && entry.Item is not UpdateRequest);
        bool isAssignedAgain = request.Withdrawn.Intersect(position.Unreported, PatientIds.Comparer).Any();
        bool hasLookedSince = position.Current.Entry > index + 1;
        return AreSame(request, latest) && !isAssignedAgain && !hasLookedSince;
    }

    private static bool AreSame(Request first, Request second) =>
        first.GetType() == second.GetType() && JsonSerializer.Serialize(first) == JsonSerializer.Serialize(second);
}
