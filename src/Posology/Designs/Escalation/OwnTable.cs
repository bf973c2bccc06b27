using Posology.Configuration;

namespace Posology.Designs.Escalation;

/// <summary>
/// A row of a decision table: a count of toxicities for each number of patients from 1, or -1 for never.
/// </summary>
internal sealed record TableRow(int[] Counts)
{
    private const int Never = -1;

    public bool IsAtMost(int toxicities, int patients) => Bound(patients) is { } bound && toxicities <= bound;

    public bool IsAtLeast(int toxicities, int patients) => Bound(patients) is { } bound && toxicities >= bound;

    // Only patients beyond the plan can run off the table's end. Its last rate then stands.
    private double? Bound(int patients)
    {
        int column = Math.Min(patients, Counts.Length);
        return column < 1 || Counts[column - 1] == Never ? null : (double)Counts[column - 1] * patients / column;
    }
}

/// <summary>A decision table that the study gives.</summary>
internal sealed class OwnTable(double target, TableRow escalate, TableRow deescalate) : TableRule(target)
{
    private const int MostColumns = 400;

    public override string Name => "the protocol";

    /// <summary>Null if it leaves elimination to the usual rule.</summary>
    public TableRow? Eliminate { get; private init; }
    public int Columns => escalate.Counts.Length;

    public static OwnTable Read(SettingsReader table, double target, bool boundsMtd)
    {
        table.Require("escalate_at_most", "[0, 0, 0, 0, 1, 1], with a count for each number of patients from 1");
        table.Require("deescalate_at_least", "[1, 1, 2, 2, 2, 3], with a count for each number of patients from 1");
        var up = ReadRow(
            table,
            "escalate_at_most",
            "For 1, 2, 3... patients, the most toxicities that escalate; -1 for never"
        ) ?? new([]);
        var down = ReadRow(table, "deescalate_at_least", "The fewest that de-escalate") ?? new([]);
        var eliminate = ReadRow(table, "eliminate_at_least", "The fewest that eliminate; by default as in BOIN");
        if (down.Counts.Length != up.Counts.Length || (eliminate ?? up).Counts.Length != up.Counts.Length)
            table.Reject("escalate_at_most", "the table's rows must be equally long");
        else
            RejectContradiction(table, up, down, eliminate);
        return new(target, up, down) { Eliminate = eliminate, BoundsMtd = boundsMtd };
    }

    public override int Move(int toxicities, int patients)
    {
        if (deescalate.IsAtLeast(toxicities, patients))
            return Down;
        return escalate.IsAtMost(toxicities, patients) ? Up : Stay;
    }

    private static TableRow? ReadRow(SettingsReader table, string key, string help)
    {
        if (table.Numbers(key, Bounds.Whole(-1, MostColumns), help) is not { } counts)
            return null;
        if (counts.Length > MostColumns)
            table.Reject(key, Invariant($"a table has at most {MostColumns} columns"));
        return new([.. counts.Select(count => (int)count)]);
    }

    private static void RejectContradiction(SettingsReader table, TableRow up, TableRow down, TableRow? eliminate)
    {
        foreach (var (column, most) in up.Counts.Index())
        {
            int patients = column + 1;
            bool contradicts =
                down.IsAtLeast(Math.Max(most, 0), patients)
                || eliminate?.IsAtLeast(Math.Max(most, 0), patients) == true;
            if (!contradicts && most < patients)
                continue;
            table.Reject(
                "escalate_at_most",
                $"with {Trials.Phrases.Count(patients, "patient")} the table would escalate whatever happens, "
                    + "or go down on a count that is safe; "
                    + "give a column for every number of patients from 1"
            );
            return;
        }
    }
}
