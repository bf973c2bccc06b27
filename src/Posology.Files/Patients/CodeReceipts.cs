using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Every code in the columns that were read, what it was taken to mean, and how many patients have it.</summary>
internal sealed class CodeReceipts(IReadOnlyList<PatientRows> patients, PatientLayout layout, Protocol protocol)
{
    private readonly ILookup<SourceTable, Row> rows = patients
        .SelectMany(patient => patient.Rows)
        .ToLookup(row => row.Table);

    /// <summary>Null if the column has no codes. In a column of figures or dates, a code is any word.</summary>
    public CodeReceipt[]? Of(SourceTable table, Field field)
    {
        if (field == Field.Patient)
            return null;

        // Each cell has been read once already, so whatever there is to say of it has been said.
        var reader = new Lazy<CellReader>(() => new(table, layout, protocol, new()));
        var leftOut = field == Field.Dose ? table.Rows.Where(row => layout.LeaveOut.Has(row[field]!.Value.Text)) : [];
        var codes = rows[table]
            .Concat(leftOut)
            .Where(row => row[field] is { } cell && (FieldKinds.Coded.Contains(field) || IsWord(cell)))
            .GroupBy(row => CodeList.Key(row[field]!.Value.Text))
            .OrderBy(code => (double.TryParse(code.Key, null, out double number) ? number : double.MaxValue))
            .ThenBy(code => code.Key, StringComparer.Ordinal);
        CodeReceipt[] receipts =
        [
            .. from code in codes
            let cell = code.First()[field]!.Value
            let count = code.Select(row => row.Id).Distinct(PatientIds.Comparer).Count()
            select new CodeReceipt(cell.Text, Meaning(cell, reader.Value), count),
        ];
        return receipts.Length > 0 ? receipts : null;
    }

    private bool IsWord(TableCell cell) =>
        cell.Text.Length > 0
        && (
            !cell.Text.Any(char.IsAsciiDigit)
            || UsualCodes.IsBelowLimit(cell.Text)
            || UsualCodes.IsAboveLimit(cell.Text)
            || layout.Codes.Pending.Has(cell.Text)
            || layout.Codes.Never.Has(cell.Text)
            || layout.Codes.BelowLimit.Has(cell.Text)
        );

    private static string InWords<T>(Reading<T> reading, Func<T, string> known, string pending = "pending")
        where T : struct =>
        reading switch
        {
            { Value: { } value } => known(value),
            { IsLost: true } => "never to be known",
            _ => pending,
        };

    private string Meaning(TableCell cell, CellReader reader) =>
        cell.Field switch
        {
            Field.Dose when layout.LeaveOut.Has(cell.Text) => "left out",
            Field.Dose => InWords(
                new DoseReader(layout, protocol, new(), (_, _) => true).Read(cell, reader, ""),
                dose => dose.OffList is null ? protocol.Describe(dose.Dose) : "a dose that is not on the list",
                "no dose on this row"
            ),
            Field.Toxicity => InWords(
                reader.Toxicity(cell),
                isToxic => isToxic ? "toxicity" : "no toxicity",
                OutcomeRules.MayComeToMeanNo(cell, layout) ? "no toxicity once the window is over" : "pending"
            ),
            Field.Response => InWords(reader.Response(cell), category => category switch
                {
                    ResponseCategory.Response => "response",
                    ResponseCategory.Progression => "no response (progression)",
                    _ => "no response",
                }),
            Field.Event or Field.Censored => InWords(reader.Event(cell), isEvent => isEvent ? "event" : "censored"),
            Field.Evaluable when reader.Flag(cell).IsLost => "not evaluable",
            Field.Evaluable => InWords(
                reader.Flag(cell),
                isEvaluable => isEvaluable ? "evaluable" : "not evaluable",
                layout.BlankIsEvaluable == false ? "not evaluable once the window is over" : "evaluable"
            ),
            Field.FollowUpEnded => InWords(
                reader.Flag(cell),
                hasEnded => hasEnded ? "follow-up has ended" : "still followed",
                "still followed"
            ),
            Field.ToxicityForm => InWords(reader.IsComplete(cell), isComplete =>
                isComplete ? "complete" : "not complete"
            ),
            Field.Biomarker => InWords(reader.Biomarker(cell), value => $"the value {Phrases.Plain(value)}"),
            _ when FieldKinds.Dates.Contains(cell.Field) => InWords(reader.OptionalDate(cell), Phrases.Date, "no date"),
            _ => InWords(reader.Duration(cell), time => Phrases.Plain(time)),
        };
}
