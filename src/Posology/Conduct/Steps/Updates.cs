using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>A new snapshot: who is new, which enrolment each joined, and which looks follow.</summary>
internal static class Updates
{
    public static Progress Apply(TrialPosition before, UpdateRequest update, Fits fits)
    {
        var changes = new SnapshotChanges(
            KnownAsDosed(before, update),
            update.Participants(before.Protocol.Evaluability),
            before.Protocol
        );
        if (update.Reason is null)
            RefuseIfDoubtful(before, update, changes);

        List<string> notes = [];
        var position = before.With(update);
        foreach (var rename in ChangedIds.Find(changes, position))
        {
            position = position.Renamed(rename);
            notes.Add(
                $"{rename.To} appeared while {rename.From} was missing, and is taken for the same patient, "
                    + "in no new place."
            );
        }

        position = WithRolesOfCorrectedDoses(before, position);
        position = Newcomers.PlaceAgainIfNowDated(position, before.Snapshot);
        position = Newcomers.UnseatThoseRedated(position, before.Snapshot);
        position = Newcomers.SeatThoseWhoStartedEarlier(position);
        bool proceed = update.Proceed && MayProceed(position);
        if (update.Proceed && !proceed && !position.HasEnded)
            notes.Add("Nobody has been treated since the last look, so leave to proceed has changed nothing.");

        var progress = MissedLooks.MayApply(position)
            ? MissedLooks.Take(position, fits, proceed)
            : Retakes.LookAgainIfCalledFor(position, fits, proceed, update.Reason);
        return progress with { Changes = changes.All, Notes = [.. notes, .. progress.Notes] };
    }

    // An earlier file may have listed a patient in a way that could not show that they were still waiting.
    private static IEnumerable<Participant> KnownAsDosed(TrialPosition before, UpdateRequest update)
    {
        var undosed = update.UndosedParticipants();
        return before.Snapshot.Where(patient =>
            patient is not { Start: null, Toxicity: null } || !undosed.Any(listed => listed.HasId(patient.Id))
        );
    }

    // The role of a patient who was never assigned rests on the dose that the file gave them.
    private static TrialPosition WithRolesOfCorrectedDoses(TrialPosition before, TrialPosition position)
    {
        var earlier = before.Snapshot.ToDictionary(patient => patient.Id, PatientIds.Comparer);
        var seats = position
            .Snapshot.Where(patient => earlier.GetValueOrDefault(patient.Id)?.HadSameDoseAs(patient) != true)
            .Select(patient => position.Seats.GetValueOrDefault(patient.Id))
            .OfType<Seat>();
        var wasRenamed = position
            .Renames.Skip(before.Renames.Count)
            .Select(rename => rename.To)
            .ToHashSet(PatientIds.Comparer);
        return position.Reseating(seats.Where(seat => seat.AssignedDose is null && !wasRenamed.Contains(seat.Patient)));
    }

    // A second look at the same patients would use up a cohort or a round that nobody was enrolled in.
    private static bool MayProceed(TrialPosition position)
    {
        bool anyoneJoined = position.Treated.Any(patient =>
            position.Seats.TryGetValue(patient.Id, out var seat)
                ? position.Current.IsFilledBy(patient, seat)
                : position.Current.Planned.Contains(patient.Dose)
        );
        return anyoneJoined || Looks.PlacesLeft(position) == 0;
    }

    private static void RefuseIfDoubtful(TrialPosition before, UpdateRequest update, SnapshotChanges changes)
    {
        if (
            ChangedIds.ByLeadingZeros(changes, before with { Undosed = update.UndosedParticipants() }) is
            { Count: > 0 } lookalikes
        )
        {
            throw new InvalidInputException(
                "some identifiers differ from the record's only by leading zeros, which spreadsheets drop: "
                    + $"{Some(lookalikes.Select(pair => $"'{pair.To}' for '{pair.From}'"))}; "
                    + "export them as text, or give a reason to take them for the same patients.",
                update.Source
            );
        }

        if (changes.Removed.Count > 0)
        {
            throw new InvalidInputException(
                "a snapshot holds every patient, "
                    + $"but this one lacks {Some(changes.Removed.Select(patient => patient.Id))}{(update.Undosed is null ? "" : ", or gives them no first dose")}; "
                    + "restore them, record a changed identifier as a rename, "
                    + "or give a reason for removing them.",
                update.Source
            );
        }

        if (update.AsOf is { } date && before.AsOf is { } last && date < last)
        {
            throw new InvalidInputException(
                $"these data are as of {Date(date)}, before the last snapshot's {Date(last)}; "
                    + "check the file and its date, or give a reason.",
                update.Source
            );
        }

        if (changes.WentBackInTime is { Count: > 0 } patients)
        {
            throw new InvalidInputException(
                "this looks older than the last snapshot: "
                    + $"it has less follow-up or fewer results for {Some(patients)}; "
                    + "check that it is the latest export, or give a reason.",
                update.Source
            );
        }
    }
}
