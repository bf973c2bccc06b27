using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Storage;
using Posology.Configuration;

namespace Posology.Files.Records;

/// <summary>Makes every decision and draw of a record again from its stored data.</summary>
internal static class Verification
{
    private const int ShortestHash = 12;

    /// <summary>
    /// A sentence for each entry of an earlier format at which a fault since corrected would now decide otherwise.
    /// </summary>
    /// <exception cref="BrokenRecordException">An entry does not follow from its data.</exception>
    public static List<string> Replay(TrialHistory history, CancellationToken cancellation = default)
    {
        List<string> corrected = [];
        int format = 1;
        foreach (var entry in history.Entries)
        {
            cancellation.ThrowIfCancellationRequested();
            if (FormatOf(entry) < format)
                throw new BrokenRecordException(
                    $"entry {entry.Number} is in an older format than the entry before it."
                );
            format = FormatOf(entry);
            if (format >= Course.Latest)
                RequireSame(history, entry);
            else if (DifferenceToday(history, entry) is { } difference)
                corrected.Add(
                    $"Entry {entry.Number} was made by Posology {entry.Version}, under rules since corrected. "
                        + difference
                );
        }

        return corrected;
    }

    /// <summary>The entry whose hash was minuted, given whole or by its first characters.</summary>
    /// <exception cref="BrokenRecordException">No entry has it.</exception>
    public static RecordEntry Find(TrialHistory history, string minuted)
    {
        string hash = string.Concat(minuted.Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant();
        if (hash.Length is < ShortestHash or > 64 || !hash.All(char.IsAsciiHexDigit))
            throw new InvalidInputException(
                $"a hash has 64 characters from 0-9 and a-f; give at least the first {ShortestHash}."
            );
        return history.Entries.FirstOrDefault(entry => entry.Hash.StartsWith(hash, StringComparison.Ordinal))
            ?? throw new BrokenRecordException(
                "no entry has the minuted hash. Unless the hash was miscopied, this is another trial's record, "
                    + "an earlier copy, or one that has been rewritten."
            );
    }

    private static int FormatOf(RecordEntry entry) => entry.Result.Course?.Format ?? 1;

    private static Outcome Again(TrialHistory history, RecordEntry entry)
    {
        if (entry.Request is StartRequest start && entry.Number == 1)
            return TrialConduct.Begin(start, history.Position.ReadRules, history.Fits);
        return TrialConduct.Apply(
            history.PositionAfter(history.Entries[entry.Number - 2]),
            entry.Request,
            history.Fits
        );
    }

    private static void RequireSame(TrialHistory history, RecordEntry entry)
    {
        try
        {
            if (!Replays.Agree(entry.Result, Again(history, entry).Result))
                throw DoesNotReplay(
                    entry,
                    "its data lead to another decision. "
                        + $"Posology {entry.Version} made it, and this is {Provenance.Version}."
                );
        }
        catch (InvalidInputException refusal)
        {
            throw DoesNotReplay(entry, refusal.Message);
        }
    }

    private static string? DifferenceToday(TrialHistory history, RecordEntry entry)
    {
        Outcome now;
        try
        {
            now = Again(history, entry);
        }
        catch (InvalidInputException refusal)
        {
            return $"It would now be refused: {refusal.Message}";
        }

        var then = entry.Result;
        var protocol = history.PositionAfter(entry).Protocol;
        if (then.AssignedLevel != now.Result.AssignedLevel)
            return DifferentDraw(history, entry, now);
        if (Agreement.Between(then.Decision.ToPlan(), now.Standing.Decision))
            return null;

        string decided = DecisionWords.Headline(then.Decision.ToPlan(), protocol);
        string today =
            now.Standing.Holds.Count > 0
                ? now.Standing.Warnings[0]
                : DecisionWords.Headline(now.Standing.Decision, protocol);
        string moreOfIt = decided == today ? " The stage or the closed doses would differ." : "";
        return $"It decided: {decided} The same facts would now decide otherwise: {today}{moreOfIt}";
    }

    // No correction changes a draw from the same places, except that a withdrawn patient now keeps their dose.
    private static string DifferentDraw(TrialHistory history, RecordEntry entry, Outcome now)
    {
        var before = history.PositionAfter(history.Entries[entry.Number - 2]);
        string patient = ((AssignRequest)entry.Request).Patient;
        var earlier = history.Entries[entry.Number - 2].Result.Decision;
        bool wasWithdrawn = before.Withdrawals.Exists(seat => PatientIds.Comparer.Equals(seat.Patient, patient));
        bool placesDiffer = !Conduct
            .Safety.Standing.Of(before, history.Fits)
            .Decision.Places.SequenceEqual(earlier.Places);
        if (!wasWithdrawn && !placesDiffer && earlier.BackfillLevel is null)
            throw DoesNotReplay(entry, "the record's seed gives another dose.");
        return $"It assigned level {entry.Result.AssignedLevel}, "
            + $"and would now assign level {now.Result.AssignedLevel}.";
    }

    private static BrokenRecordException DoesNotReplay(RecordEntry entry, string why) =>
        new($"entry {entry.Number} does not replay: {why}");
}
