using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>What was read from an export.</summary>
internal static class ReceiptSection
{
    public static IEnumerable<Block> Blocks(Receipt receipt, Protocol protocol) =>
        [new Heading(2, "What was read"), .. Sources(receipt), .. Counts(receipt, protocol)];

    public static IEnumerable<Block> Counts(Receipt receipt, Protocol protocol) =>
        Vocabulary.Of(protocol).Say([ByDose(receipt, protocol)]);

    public static IEnumerable<Block> Sources(Receipt receipt) =>
        [
            new Bullets([
                .. receipt.Tables.Select(InWords),
                .. receipt.LeftOut.Select(InWords),
                .. DoseChanges(receipt),
            ]),
            .. Codes(receipt),
        ];

    private static string InWords(TableReceipt table)
    {
        string sheet = table.Sheet is null ? "" : $", sheet '{table.Sheet}'";
        string filter = table.Filter is null ? "" : $" where {table.Filter}";
        return $"{table.File}{sheet}: "
            + $"{Count(table.Rows, "row")}{filter}, with {Names.List(table.Columns.Select(InWords))}.";
    }

    private static string InWords(ColumnReceipt column)
    {
        string source = column.Name.Equals(column.Field, StringComparison.OrdinalIgnoreCase)
            ? ""
            : $" from '{column.Name}'";
        return column.Unit is null ? $"{column.Field}{source}" : $"{column.Field}{source} in {column.Unit}";
    }

    private static string InWords(LeftOut leftOut)
    {
        if (leftOut.Patients.Length > 0)
            return $"Left out for {leftOut.Why}: "
                + $"{Count(leftOut.Patients.Length, "patient")}, {Names.List(leftOut.Patients)}.";
        return leftOut.Rows > 0
            ? $"Left out for {leftOut.Why}: {Count(leftOut.Rows, "row")}."
            : $"Not read: {leftOut.Why}.";
    }

    private static IEnumerable<string> DoseChanges(Receipt receipt) =>
        from changes in (receipt.DoseChanges ?? []).GroupBy(change => change.Patient)
        let steps = Names.List(changes.Select(change => $"to {change.Dose} on {Date(change.Date)}"))
        select $"{changes.Key} counts at their starting dose. It changed {steps}.";

    // Stacked files have the same columns, so their patients are added up.
    private static IEnumerable<Block> Codes(Receipt receipt)
    {
        var codes =
            from table in receipt.Tables
            from column in table.Columns
            from code in column.Codes ?? []
            group code by (column.Field, column.Name, Code: CodeList.Key(code.Code), code.Meaning);
        var byColumn = codes.GroupBy(code => (code.Key.Field, code.Key.Name));
        List<Entry[]> rows =
        [
            .. from column in byColumn
            from code in column
            let text = code.First().Code
            select (Entry[])
                [
                    $"'{column.Key.Name}'",
                    text.Length == 0 ? "a blank" : $"'{text}'",
                    code.Key.Meaning,
                    $"{code.Sum(one => one.Patients)}",
                ],
        ];
        return rows.Count == 0
            ? []
            :
            [
                new Table(
                    "What each code was taken to mean",
                    ["Column", "Code", "Meaning", "Patients"],
                    rows,
                    TextColumns: 3
                ),
            ];
    }

    private static Table ByDose(Receipt receipt, Protocol protocol)
    {
        var doses = receipt.Doses;
        bool hasResponse = WasRead(dose => dose.Response, "response");
        bool hasSurvival = WasRead(dose => dose.Survival, "event");
        Entry[]?[] rows =
        [
            Row("Patients read", dose => $"{dose.Patients}"),
            WasRead(dose => dose.Biomarker, "biomarker") ? Row("Biomarker", dose => Known(dose.Biomarker)) : null,
            Row("Toxicity", dose => Known(dose.Toxicity)),
            hasResponse ? Row("Response", dose => Known(dose.Response)) : null,
            hasSurvival ? Row("Survival", dose => Known(dose.Survival)) : null,
            Row("Toxicities", dose => $"{dose.Toxicities}"),
            hasResponse ? Row("Responses", dose => $"{dose.Responses}") : null,
            hasSurvival ? Row("Events", dose => $"{dose.Events}") : null,
            hasSurvival
                ? Row($"Longest follow-up ({protocol.TimeUnitName})", dose => Fixed(dose.LongestFollowUp, 1))
                : null,
        ];
        string unit = protocol.DoseUnit is null ? "" : $" ({protocol.DoseUnit})";
        return new(
            "Each outcome is counted as known / pending / unevaluable",
            [$"Dose{unit}", .. doses.Select(dose => $"{dose.Dose}")],
            [.. rows.OfType<Entry[]>()]
        );

        bool WasRead(Func<DoseReceipt, OutcomeReceipt> outcome, string field) =>
            doses.Any(dose => outcome(dose).Known > 0)
            || receipt.Tables.Any(table => table.Columns.Any(column => column.Field == field));

        Entry[] Row(string label, Func<DoseReceipt, Entry> cell) => [label, .. doses.Select(cell)];

        static string Known(OutcomeReceipt outcome) => $"{outcome.Known}/{outcome.Pending}/{outcome.Unevaluable}";
    }
}
