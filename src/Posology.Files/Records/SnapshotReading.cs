using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients;

namespace Posology.Files.Records;

/// <summary>Reads an export into the request that a record stores, and the file to keep with it.</summary>
internal static class SnapshotReading
{
    public static (Request, byte[]?) Request(Snapshot snapshot, TrialHistory history, string? reason)
    {
        var position = history.Position;
        var table = new ExportReader(snapshot.Export, history.Study, position.Design)
        {
            AcceptsOffList = IsVouchedFor,
            IsForTrial = true,
        }.Read(snapshot.AsOf);
        if (table.GivesLevels && position.IsRenumbered)
        {
            throw new InvalidInputException(
                "this file gives doses as levels, which an amendment has renumbered; give amounts or labels.",
                snapshot.Export.Name
            );
        }

        var (content, storedAs) = snapshot.Export.ForRecord(table.Receipt);
        var warnings = table.Warnings.Select(warning => warning with { File = Path.GetFileName(warning.File) });
        var request = new UpdateRequest(
            Path.GetFileName(snapshot.Export.Name),
            table.AsOf,
            table.Rows,
            snapshot.Proceed
        )
        {
            Reason = reason,
            IsElapsedInferred = table.IsElapsedInferred,
            Undosed = table.Undosed.Length > 0 ? table.Undosed : null,
            FileWarnings = [.. warnings.Select(warning => warning.ToString())],
            FileFacts = table.WarningFacts,
            Receipt = table.Receipt,
            StoredAs = storedAs,
        };
        return (request, content);

        // An amount that is not on the list is far more often a slip of the keyboard than of the pharmacy.
        bool IsVouchedFor(string id, double amount) =>
            reason is not null || position.Snapshot.Any(patient => patient.HasId(id) && patient.OffListDose == amount);
    }
}
