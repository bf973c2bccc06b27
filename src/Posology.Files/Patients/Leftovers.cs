using System.Text;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Files.Patients.Mapping;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>
/// Accounts for what an export has and the mapping does not use, and for what the mapping lists and the export does not have.
/// </summary>
/// <param name="tables">The tables that were read.</param>
/// <param name="opened">The sheets of each file that they are in.</param>
internal sealed class Leftovers(
    Export export,
    IReadOnlyList<SourceTable> tables,
    IReadOnlyDictionary<DataFile, IReadOnlyList<Sheet>> opened,
    PatientLayout layout,
    Findings findings
)
{
    private static readonly string[] UnreadableData = [".xls", ".sas7bdat", ".sav", ".dta", ".rds", ".parquet", ".ods"];

    private readonly List<Sheet> used = [.. tables.Select(table => table.Header.Sheet)];

    public void Account(Protocol protocol, Encoding? codePage)
    {
        foreach (var sheet in used.Where(sheet => sheet.IsHidden))
            findings.Doubt(
                sheet.File.Path,
                0,
                $"the sheet '{sheet.Name}', which the study names, is hidden; check that it is kept up to date"
            );

        Sheet[] otherSheets =
        [
            .. opened.Values.SelectMany(all => all).Where(sheet => sheet.Name is not null && !used.Contains(sheet)),
        ];
        DataFile[] otherFiles = [.. export.Files.Except(opened.Keys)];
        findings.LeftOut.AddRange(otherSheets.Select(sheet => new LeftOut(sheet.InWords, 0, [])));
        if (otherFiles.Length > 0)
            findings.LeftOut.Add(
                new($"{Names.List(otherFiles.Select(file => file.Name))}, which the study does not ask for", 0, [])
            );

        List<Survey> unread =
        [
            .. otherSheets.Select(Survey.Sample).OfType<Survey>(),
            .. otherFiles.Intersect(export.DataFiles).SelectMany(file => Survey.Sample(file, codePage)),
        ];
        DoubtUnreadPatients(unread, protocol);
        DoubtUnreadableFiles(otherFiles);
        if (export.Subfolders.Count > 0)
            findings.Doubt(
                export.Name,
                0,
                $"the files in its folders, {Phrases.Some(export.Subfolders.Select(Findings.Quote))}, are not read; if they should count, put them beside the others"
            );
        DoubtAbsentOutcomes(unread, protocol);
        DoubtUnmetCodes();
    }

    /// <summary>Whether it has a column that gives one of a table's outcomes, with rows that the table's filter would take.</summary>
    private static bool CouldGiveTheSame(Survey survey, SourceTable table)
    {
        var outcomes = table.Fields.Where(field =>
            PatientHeader.OutcomeOf(field) != Outcomes.None && !FieldKinds.Dates.Contains(field)
        );
        var filters = table.Header.Layout.Filters;

        // ADaM's lists repeat the columns of its table of subjects, and each of its parameters has an AVAL.
        bool onlyShareNames = survey.ParameterColumn is not null
            ? filters.Count == 0
            : survey.IsCdiscList && table.Has(Field.Dose);
        return !onlyShareNames
            && outcomes.Any(field => survey[table.Header.NameOf(field)] is not null)
            && filters.All(filter => survey[filter.Column]?.Values.Any(filter.Takes) ?? survey.ParameterColumn is null);
    }

    private void DoubtUnreadPatients(List<Survey> unread, Protocol protocol)
    {
        var known = tables
            .SelectMany(table => table.Rows)
            .Select(row => row.Id)
            .Concat(findings.LeftOut.SelectMany(left => left.Patients))
            .ToHashSet(PatientIds.Comparer);
        foreach (var survey in unread)
        {
            if (survey.IdColumn(layout) is not { IsEmpty: false } ids)
                continue;
            string[] strangers = [.. ids.Values.Where(id => !known.Contains(id))];

            // Reading a hidden sheet in place of a visible one has been warned of already.
            if (strangers.Length == 0 && used.Exists(sheet => sheet.IsHidden && sheet.File == survey.Sheet.File))
                continue;
            var twin = tables.FirstOrDefault(table =>
                (survey.HasColumns(table.Header.Row) || CouldGiveTheSame(survey, table)) && !survey.Sheet.IsHidden
            );
            string? why = (strangers, twin) switch
            {
                ([_, ..], _) =>
                    $"has patients who are in none of the tables that are read, such as {Names.List(strangers.Take(3))}",
                (_, not null) => $"has the same columns of outcomes as {twin.Header.Sheet.InWords}, which is read",
                _ when !survey.Sheet.IsHidden && ColumnGuesses.StandsAlone(survey, protocol) =>
                    "has doses and toxicities of its own",
                _ => null,
            };
            string what = survey.Sheet is { Name: { } name, IsDataSet: false } ? $"the sheet '{name}'" : "this file";
            if (why is not null)
                findings.Doubt(
                    survey.Sheet.File.Path,
                    0,
                    $"{what} is not read, but {why}. If it should count, give it a [[patients.table]] in the study; if not, remove it"
                );
        }
    }

    private void DoubtUnreadableFiles(DataFile[] files)
    {
        var readable = export.DataFiles.Select(StemOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (
            var file in files.Where(file =>
                UnreadableData.Contains(Path.GetExtension(file.Name).ToLowerInvariant())
                && !readable.Contains(StemOf(file))
            )
        )
            findings.Doubt(
                file.Path,
                0,
                "this file may hold patients, but Posology does not read its format; if it should count, save it as CSV"
            );

        static string StemOf(DataFile file) => Path.GetFileNameWithoutExtension(file.Name);
    }

    private void DoubtAbsentOutcomes(List<Survey> unread, Protocol protocol)
    {
        if (layout.Absent == Outcomes.None)
            return;
        var guesses = new ColumnGuesses(
            [.. used.Distinct().Select(Survey.Sample).OfType<Survey>(), .. unread],
            protocol
        ).Fields;
        var incomplete = PatientHeader
            .Lacking(guesses.Keys, PatientLayout.Standard)
            .Select(PatientHeader.OutcomeOf)
            .ToHashSet();
        var inUse = tables.SelectMany(table => table.Fields.Select(table.Header.NameOf)).ToHashSet();
        var present = guesses
            .OrderBy(pair => pair.Key)
            .Where(pair =>
                !pair.Value.Column.IsEmpty
                && (pair.Value.Parameter is not null || !inUse.Contains(pair.Value.Column.Name))
            )
            .GroupBy(pair => PatientHeader.OutcomeOf(pair.Key), pair => pair.Value)
            .Where(outcome => (outcome.Key & layout.Absent) != 0 && !incomplete.Contains(outcome.Key));
        foreach (var outcome in present)
        {
            var guess = outcome.First();
            findings.Doubt(
                guess.Table.Sheet.File.Path,
                0,
                $"the mapping lists {Names.Of(outcome.Key)} as absent, so it is pending for everyone, but column {Findings.Quote(guess.Column.Name)} "
                    + $"seems to give it. To read it, name its columns and take it from absent {Findings.InStudy}"
            );
        }
    }

    // A dose's label is left out of this, since nobody may have had that dose yet. So are the usual words, which cannot be misspelt.
    private void DoubtUnmetCodes()
    {
        var codes = layout.Codes;
        Field[] status = [Field.Event, Field.Censored];
        Field[] every = Enum.GetValues<Field>();
        (string Key, CodeList Listed, Field[] Fields)[] lists =
        [
            ("leave_out", layout.LeaveOut, [Field.Dose]),
            ("responders", layout.Responders, [Field.Response]),
            ("non_responders", layout.NonResponders, [Field.Response]),
            ("progression", layout.Progression, [Field.Response]),
            ("codes.yes", codes.Yes, [Field.Toxicity]),
            ("codes.no", codes.No, [Field.Toxicity]),
            ("codes.event", codes.Event, status),
            ("codes.censored", codes.Censored, status),
            ("codes.pending", codes.Pending, every),
            ("codes.never", codes.Never, every),
            ("codes.below_limit", codes.BelowLimit, [Field.Biomarker]),
        ];
        foreach (var (key, listed, fields) in lists)
        {
            string[] own = [.. listed.Codes.Where(code => !UsualCodes.IsAny(code) && !UsualCodes.IsCategory(code))];
            if (
                own.Length == 0
                || tables.FirstOrDefault(table => fields.Any(table.Has) && table.Rows.Count > 0) is not { } first
            )
                continue;
            var met = new CodeList([
                .. tables.SelectMany(table => table.Cells(fields)).Select(cell => cell.Text).Distinct(),
            ]);
            string[] unmet = [.. own.Where(code => !met.Has(code)).Select(Findings.Quote)];
            if (unmet.Length > 0)
                findings.Doubt(
                    first.Path,
                    0,
                    $"no patient has {Names.List(unmet, "or")}, which the mapping lists under {key}; unless that is only so far, check its spelling"
                );
        }
    }
}
