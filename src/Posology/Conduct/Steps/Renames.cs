using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Models;

namespace Posology.Conduct.Steps;

/// <summary>Changes a patient's identifier. They keep their seat, their assignment and their data.</summary>
internal static class Renames
{
    public static Progress Apply(TrialPosition before, RenameRequest request, Fits fits)
    {
        var from = request.From;
        var to = request.To;
        if (!before.Seats.ContainsKey(from))
            throw new InvalidInputException($"the trial has no patient '{from}'; check the identifier.");
        if (PatientIds.Comparer.Equals(from, to))
            throw new InvalidInputException("these are the same identifier, since letter case is ignored.");

        // The site may have entered an assigned patient under another identifier.
        bool isAwaited = before.Unreported.Contains(from, PatientIds.Comparer);
        bool isUnassignedInData = before.AssignedDose(to) is null && before.Snapshot.Any(patient => patient.HasId(to));
        bool joinsTwo = isAwaited && isUnassignedInData;
        if (before.Seats.ContainsKey(to) && !joinsTwo)
            throw new InvalidInputException($"'{to}' is another patient's identifier; choose one that is not in use.");

        var position = before.With(request).Renamed(new(from, to));
        var settled = joinsTwo
            ? Looks.TakeIfDue(position, fits, proceed: false, position.AsOf)
            : Looks.CarryOn(position);
        return new(settled) { Changes = [new(ChangeKind.Renamed, to, $"Renamed: {from} is now {to}.")] };
    }
}
