using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct.Storage;

/// <summary>
/// Format 1 stored no seats. Each of its looks lists the patients it saw, and the seats follow from those.
/// </summary>
internal static class FirstFormat
{
    /// <param name="position">The position with what the request brings.</param>
    public static Course CourseOf(TrialPosition position, Request request, Result result)
    {
        int kept = position.Periods.Count - (IsRetake(position, request, result) ? 1 : 0);
        string[] fileWarnings = request is UpdateRequest update
            ? [.. result.Warnings.Where(warning => warning.StartsWith(update.Source, StringComparison.Ordinal))]
            : [];
        return new(
            PlanOf(position, request, result),
            kept,
            SeatsOf(position, kept, result.Looks),
            [],
            [],
            [],
            null,
            fileWarnings
        );
    }

    private static bool IsRetake(TrialPosition position, Request request, Result result)
    {
        const string Mark = "Nobody has been enrolled since the last look, so it has been taken again";
        bool saysSo = result.Warnings.Any(warning => warning.StartsWith(Mark, StringComparison.Ordinal));
        return request is UpdateRequest && saysSo && position.Periods.Count > 1;
    }

    // A committee's stop or selection used to forget the enrolment under way, which reopening the trial needs.
    private static StoredDecision PlanOf(TrialPosition position, Request request, Result result)
    {
        bool endedByCommittee =
            request is OverrideRequest && result is { Looks: [], Decision.Next.StopReason: not null };
        if (!endedByCommittee)
            return result.Decision;
        var ended = result.Decision.Next.ToState();
        var kept = ended with { Enrolment = position.State.Enrolment.Without(ended.Closed) };
        return result.Decision with { Next = StoredState.From(kept) };
    }

    private static StoredSeat[] SeatsOf(TrialPosition position, int periodsKept, StoredLook[] looks)
    {
        int underWay = periodsKept - 1;
        var seenAt = Array.ConvertAll(looks, look => look.Patients.ToHashSet(PatientIds.Comparer));
        List<StoredSeat> seats = [];
        foreach (string patient in position.Snapshot.Select(patient => patient.Id).Concat(position.Unreported))
        {
            var earlier = position.Seats.GetValueOrDefault(patient);
            if (earlier?.Period < underWay)
                continue;
            int looksBefore = seenAt.TakeWhile(seen => !seen.Contains(patient)).Count();
            seats.Add(new(patient, underWay + looksBefore, earlier?.AssignedDose + 1));
        }

        return [.. seats];
    }
}
