using System.Text;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>
/// Reads an export in steps: its tables, who is in the trial, each patient, and then whether it all makes sense.
/// </summary>
internal sealed class ExportReader(Export export, Study study, Design? design = null)
{
    /// <summary>A first line that says the file has the standard layout, whatever the study describes.</summary>
    public const string StandardLayoutMark = "# Posology snapshot in the standard layout";

    private readonly Findings findings = new(export.IsDataFrame);
    private readonly PatientLayout layout = HasStandardLayout(export)
        ? PatientLayout.Standard
        : study.LayoutFor(design);

    /// <summary>Whether a patient may have had an amount that the study does not list.</summary>
    public Func<string, double, bool>? AcceptsOffList { get; init; }

    /// <summary>A live trial has alerts of its own for what became of its patients.</summary>
    public bool IsForTrial { get; init; }

    private Protocol Protocol => study.Protocol;

    public static Encoding? CodePageOf(Study study)
    {
        if (study.Content.Layout.Encoding is not { } name)
            return null;
        return InputFile.EncodingNamed(name)
            ?? throw new InvalidInputException(
                $"encoding: '{name}' is not known; use a name like windows-1250.",
                study.File
            );
    }

    public PatientTable Read(DateOnly? asOf)
    {
        using var figures = new InvariantCulture();
        try
        {
            return ReadInSteps(asOf);
        }
        catch (InvalidInputException refusal) when (export.IsDataFrame)
        {
            throw new InvalidInputException([
                .. refusal.Problems.Select(problem =>
                    problem.File == export.Name ? findings.AsUserKnowsIt(problem) : problem
                ),
            ]);
        }
    }

    private PatientTable ReadInSteps(DateOnly? asOf)
    {
        var search = new TableSearch(export, layout, CodePageOf(study));
        var tables = Tables(search);
        var cells = tables.ToDictionary(table => table, table => new CellReader(table, layout, Protocol, findings));
        var dated = new DatedRows(layout, Protocol, study.Content.StatesToxicityWindow, cells, findings);
        var roster = new Roster(layout, findings, cell => cells[cell.Table].IsPending(cell))
            .Of(tables)
            .ConvertAll(dated.ThatCount);
        dated.Account();
        var doses = new DoseReader(layout, Protocol, findings, AcceptsOffList);
        var reader = new PatientReader(layout, Protocol, findings, cells, doses);

        // Taking today's date would credit patients with follow-up that an older export cannot vouch for.
        var dates = roster.ConvertAll(reader.Dates);
        var fates = new FateReader(reader, layout, Protocol, findings);
        var dateOfData = asOf ?? dates.SelectMany(pair => new[] { pair.Start, pair.End }).Max();
        ReadPatient[] listed =
        [
            .. roster.Zip(dates, (rows, pair) => reader.Read(rows, pair.Start, pair.End, dateOfData)),
        ];
        bool datesFirstDoses = FirstDoses.AreDated(listed, reader);
        var byLack = listed.ToLookup(read => datesFirstDoses && FirstDoses.IsLacking(read.Patient));
        ReadPatient[] undosed = [.. byLack[true]];
        ReadPatient[] asWritten = [.. byLack[false].Select(read => fates.Read(read, asOf))];
        findings.ThrowIfAnyProblem();

        FirstDoses.Note(undosed, findings);
        Array.ForEach(undosed, fates.DoubtDatesWithoutDose);
        var rules = new OutcomeRules(layout, Protocol, study.Content.StatesToxicityWindow, findings)
        {
            IsElapsedExact = asOf is not null || reader.HasColumn(Field.Elapsed),
        };
        var patients = Array.ConvertAll(asWritten, rules.Apply);
        if (!IsForTrial)
            Array.ForEach(patients, rules.DoubtIncompleteWindow);
        new SenseChecks(patients, cells, layout, Protocol, findings).Run(isDateGiven: asOf is not null);
        DoubtEncoding(tables);
        new Leftovers(export, tables, search.Opened, layout, findings).Account(Protocol, CodePageOf(study));

        var rows = Array.ConvertAll(patients, read => read.Patient);
        var receipt = Receipt(cells, rows, new(roster, layout, Protocol)) with
        {
            DoseChanges = dated.DoseChanges.Count > 0 ? [.. dated.DoseChanges] : null,
        };
        return new(rows, findings.Warnings, dateOfData, receipt)
        {
            Source = export.Name,
            IsElapsedInferred = !rules.IsElapsedExact && dateOfData is not null,
            WarningFacts = findings.WarningFacts,
            Undosed = Array.ConvertAll(undosed, read => FirstDoses.Undosed(read.Patient, fates.HasDiedOrLeft(read))),
            GivesLevels = tables.Exists(doses.GivesLevels),
        };
    }

    private static bool HasStandardLayout(Export export) =>
        !export.IsFolder
        && Encoding
            .UTF8.GetString(export.Files[0].Opening(100))
            .TrimStart('\uFEFF')
            .StartsWith(StandardLayoutMark, StringComparison.Ordinal);

    private List<SourceTable> Tables(TableSearch search)
    {
        List<PatientHeader[]> stacks = [.. layout.Tables.Select(search.Find)];
        Field[] found = [.. stacks.SelectMany(stack => stack[0].Columns.Keys)];
        if (PatientHeader.Lacking(found, layout).Select(TableLayout.KeyOf).ToList() is [_, ..] lacking)
        {
            throw new InvalidInputException(
                $"no [[patients.table]] gives {Names.List(lacking, "or")}; "
                    + "add it to a table's columns, or list an outcome that the export lacks under absent.",
                study.File
            );
        }

        if (found.Contains(Field.Event) && found.Contains(Field.Censored))
            throw new InvalidInputException(
                "the tables give both an event column and a censored column; keep one.",
                study.File
            );

        List<SourceTable> tables = [];
        foreach (var stack in stacks)
        {
            Array.ForEach(stack, ReadTable);
            if (stack.Length > 1)
                TableSearch.RefuseSharedPatients(tables[^stack.Length..]);
        }

        return tables;

        void ReadTable(PatientHeader header)
        {
            tables.Add(new TableReader(header, layout, findings).Read());
            if (tables.Sum(table => table.Rows.Count) > TableReader.MostKeptRows)
                throw header.Sheet.File.Refusal(
                    $"more than {TableReader.MostKeptRows} rows would be used; choose fewer with a filter in the study."
                );
        }
    }

    private void DoubtEncoding(List<SourceTable> tables)
    {
        var guessed = tables.Where(table => table.Header.Sheet.IsEncodingGuessed);
        foreach (var table in guessed.Where(table => table.Rows.Exists(row => !Ascii.IsValid(row.Id))))
        {
            findings.Doubt(
                table.Path,
                line: 0,
                "the file is not Unicode, so identifiers were read as Windows-1252; "
                    + "if they look wrong, set encoding under [patients] in the study"
            );
        }
    }

    private Receipt Receipt(Dictionary<SourceTable, CellReader> cells, StoredPatient[] patients, CodeReceipts codes)
    {
        var tables = cells.Select(pair =>
            pair.Key.Receipt(
                field => FieldKinds.Times.Contains(field) ? Names.Of(pair.Value.Units.Of(field)) : null,
                field => codes.Of(pair.Key, field)
            )
        );
        var byDose = patients.ToLookup(patient => patient.OffListDose ?? Protocol.Doses[patient.Dose]);
        var amounts = Protocol.Doses.Union(byDose.Select(group => group.Key)).Order();
        return new(
            [.. tables],
            [.. findings.LeftOut],
            [.. amounts.Select(amount => DoseReceipt.Of(amount, [.. byDose[amount]]))]
        );
    }
}
