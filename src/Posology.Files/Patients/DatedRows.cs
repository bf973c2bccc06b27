using System.Text.RegularExpressions;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Lets dates decide which of a patient's doses, adverse events and responses count.</summary>
/// <param name="statesWindow">Whether the toxicity window is the protocol's own, and not just the default.</param>
internal sealed partial class DatedRows(
    PatientLayout layout,
    Protocol protocol,
    bool statesWindow,
    IReadOnlyDictionary<SourceTable, CellReader> readers,
    Findings findings
)
{
    private readonly List<DoseChange> doseChanges = [];
    private int eventsOutsideWindow;
    private int responsesAfterProgression;
    private int scansAtBaseline;

    /// <summary>The changes of dose among the patients so far.</summary>
    public IReadOnlyList<DoseChange> DoseChanges => doseChanges;

    private string Window => $"the toxicity window of {protocol.WindowInWords(protocol.Calendar.ToxicityWindow)}";

    public PatientRows ThatCount(PatientRows patient) => UpToProgression(InsideWindow(AtStartingDose(patient)));

    /// <summary>Puts what was left out in the receipt.</summary>
    public void Account()
    {
        if (eventsOutsideWindow > 0)
            findings.LeftOut.Add(new($"an onset outside {Window}", eventsOutsideWindow, []));
        if (scansAtBaseline > 0)
            findings.LeftOut.Add(new("being assessed no later than the first dose", scansAtBaseline, []));
        if (responsesAfterProgression > 0)
            findings.LeftOut.Add(new("being assessed after a progression", responsesAfterProgression, []));
        foreach (var table in readers.Keys.Where(table => table.Header.IsMapped(Field.Onset) && !statesWindow))
            findings.Doubt(
                table.Path,
                0,
                $"adverse events are chosen by {Window}, which is only the default; set the protocol's own as toxicity_window under [calendar]"
            );
    }

    private static PatientRows Skipping(PatientRows patient, HashSet<Row> rows, params Field[] fields) =>
        rows.Count == 0
            ? patient
            : patient with
            {
                Rows = patient.Rows.ConvertAll(row => rows.Contains(row) ? row.Skipping(fields) : row),
            };

    // A table of dosing has no outcomes. In one that has, a second start date is a slip, and is refused as one.
    private static Field? DateOfDose(SourceTable table)
    {
        if (table.Has(Field.DoseDate))
            return Field.DoseDate;
        bool hasOutcome = table.Fields.Any(field => PatientHeader.OutcomeOf(field) != Outcomes.None);
        return table.Has(Field.Start) && !hasOutcome ? Field.Start : null;
    }

    [GeneratedRegex(@"^(?<year>[12]\d{3})(-(?<month>0[1-9]|1[0-2]))?(-(-|UNK?))*$", RegexOptions.IgnoreCase)]
    private static partial Regex PartOfDate();

    private DateOnly? DateIn(Row row, Field? field) =>
        field is { } dating && row[dating] is { } cell ? readers[row.Table].DateIfAny(cell) : null;

    /// <summary>A patient counts at their first dose. If any dose has no date, their doses must all agree.</summary>
    private PatientRows AtStartingDose(PatientRows patient)
    {
        var dosings = patient.Rows.FindAll(row => row[Field.Dose] is { Text.Length: > 0 });
        if (dosings.Count < 2)
            return patient;
        var dated = dosings
            .Select(row => (Row: row, Date: DateIn(row, DateOfDose(row.Table))))
            .OrderBy(dosing => dosing.Date)
            .ToList();
        if (dated.Exists(dosing => dosing.Date is null))
            return patient;

        foreach (var (before, after) in dated.Zip(dated.Skip(1)))
        {
            if (CodeList.Key(DoseOf(before.Row)) != CodeList.Key(DoseOf(after.Row)))
                doseChanges.Add(new(patient.Id, after.Date.GetValueOrDefault(), DoseOf(after.Row)));
        }

        var later = dated.Where(dosing => dosing.Date > dated[0].Date).Select(dosing => dosing.Row);
        return Skipping(patient, later.ToHashSet(), Field.Dose, Field.Start);

        static string DoseOf(Row row) => row[Field.Dose].GetValueOrDefault().Text;
    }

    /// <summary>Only a study that names the column of onsets leaves events out. Any other is told what it is counting.</summary>
    private PatientRows InsideWindow(PatientRows patient)
    {
        var events = patient.Rows.FindAll(row => row[Field.Onset] is not null && row[Field.Toxicity] is not null);
        if (events.Count == 0)
            return patient;

        var start = patient.Rows.Min(row => DateIn(row, Field.Start));
        var byPlace = events.ToLookup(row => start is { } first ? IsInWindow(row, first) : null);
        foreach (var row in byPlace[null].Where(row => IsChosenByOnset(row) && IsToxicity(row)))
            findings.Doubt(
                row[Field.Onset]!.Value,
                "has a toxicity whose onset or first dose has no whole date, so it counts as inside the window; check it",
                patient.Id
            );

        bool hasOneInside = byPlace[true].Any(IsToxicity);
        foreach (var row in byPlace[false].Where(row => !hasOneInside && !IsChosenByOnset(row) && IsToxicity(row)))
        {
            findings.Doubt(
                row[Field.Onset]!.Value,
                $"has a toxicity that began before the first dose or after {Window}, and it counts; "
                    + "to count only those inside the window, name this column as onset among the table's columns",
                patient.Id
            );
        }

        var outside = byPlace[false].Where(IsChosenByOnset).ToHashSet();
        eventsOutsideWindow += outside.Count;
        return Skipping(patient, outside, Field.Toxicity, Field.Onset);

        static bool IsChosenByOnset(Row row) => row.Table.Header.IsMapped(Field.Onset);

        bool IsToxicity(Row row) => readers[row.Table].Toxicity(row[Field.Toxicity]!.Value).Value == true;
    }

    /// <summary>Null if the onset is not known well enough to say. A window of 28 days ends 27 days after the first dose.</summary>
    private bool? IsInWindow(Row row, DateOnly start)
    {
        var window = protocol.Evaluability;
        var last = start.AddDays((int)Math.Ceiling(window.LastDay / window.Day));
        if (DateIn(row, Field.Onset) is { } onset)
            return onset >= start && onset <= last;

        // SDTM cuts a date off at what is known. A month or a year can still lie wholly outside the window.
        if (PartOfDate().Match(row[Field.Onset]!.Value.Text) is not { Success: true } part)
            return null;
        bool hasMonth = int.TryParse(part.Groups["month"].Value, out int month);
        var from = new DateOnly(int.Parse(part.Groups["year"].Value, null), hasMonth ? month : 1, 1);
        var until = from.AddMonths(hasMonth ? 1 : 12);
        return until <= start || from > last ? false : null;
    }

    /// <summary>The best overall response is the best up to the first progression (RECIST 1.1, section 4.4).</summary>
    private PatientRows UpToProgression(PatientRows patient)
    {
        if (!layout.Combined.HasFlag(Outcomes.Response))
            return patient;
        var scans = patient
            .Rows.Where(row => row[Field.Response] is not null)
            .Select(row =>
                (
                    Row: row,
                    Category: readers[row.Table].Response(row[Field.Response]!.Value).Value,
                    Date: DateIn(row, Field.ResponseDate)
                )
            )
            .ToList();

        // A scan up to the first dose shows the effect of an earlier treatment, and most show a progression on it.
        var start = patient.Rows.Min(row => DateIn(row, Field.Start));
        var atBaseline = scans.Where(scan => scan.Date <= start).Select(scan => scan.Row).ToHashSet();
        scansAtBaseline += atBaseline.Count;
        scans.RemoveAll(scan => atBaseline.Contains(scan.Row));
        var progressions = scans.FindAll(scan => scan.Category == ResponseCategory.Progression);
        var first = progressions.Min(scan => scan.Date);
        var later = scans.Where(scan => scan.Date > first).Select(scan => scan.Row).ToHashSet();

        var responses = scans.FindAll(scan => scan.Category == ResponseCategory.Response && !later.Contains(scan.Row));
        bool isSurelyBefore =
            progressions.TrueForAll(scan => scan.Date is not null) && responses.Exists(scan => scan.Date < first);
        if (progressions.Count > 0 && responses.Count > 0 && !isSurelyBefore)
        {
            findings.Doubt(
                responses[0].Row[Field.Response]!.Value,
                "has both a response and a progression, and counts as a responder, though no dates show that the response came first; "
                    + "name the assessments' dates as response_date among the table's columns, or correct them",
                patient.Id
            );
        }

        // In a study's own codes, any of the non-responses may be a progression.
        bool mayHideProgression = layout.Progression.IsEmpty && progressions.Count == 0 && responses.Count > 0;
        var unexplained = scans.Where(scan =>
            scan.Category == ResponseCategory.NoResponse
            && !UsualCodes.IsCategory(scan.Row[Field.Response]!.Value.Text)
            && layout.NonResponders.Has(scan.Row[Field.Response]!.Value.Text)
            && !responses.Exists(response => response.Date < scan.Date)
        );
        if (mayHideProgression && unexplained.Any())
        {
            findings.Doubt(
                responses[0].Row[Field.Response]!.Value,
                $"counts as a responder, but the mapping does not say whether an earlier code of theirs is a progression; list any such code under progression {Findings.InStudy}",
                patient.Id
            );
        }

        responsesAfterProgression += later.Count;
        return Skipping(patient, [.. later, .. atBaseline], Field.Response);
    }
}
