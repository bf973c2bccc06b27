using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Cells;

/// <summary>The units that a table's headers and formats state, checked against the study.</summary>
internal sealed class ColumnUnits
{
    private readonly SourceTable table;
    private readonly PatientLayout layout;
    private readonly Protocol protocol;
    private readonly Findings findings;

    public ColumnUnits(SourceTable table, PatientLayout layout, Protocol protocol, Findings findings)
    {
        this.table = table;
        this.layout = layout;
        this.protocol = protocol;
        this.findings = findings;
        foreach (var field in table.Fields.Intersect(FieldKinds.Times))
            CheckTime(field);
        if (table.Has(Field.Dose))
            CheckDose();
        if (table.Has(Field.Biomarker) && layout.Percent == PercentReading.Detect)
            CheckPercentages();
    }

    public TimeUnit Of(Field field) => Stated(field) ?? protocol.TimeUnit;

    /// <summary>The unit of a time column, if the study or the file says it.</summary>
    public TimeUnit? Stated(Field field) => layout.TimeUnit ?? InFile(field);

    private bool IsAval(Field field) => table.NameOf(field).Key == "aval";

    private TimeUnit? InFile(Field field) =>
        IsAval(field) ? table.UnitsOfAval.Cast<TimeUnit?>().FirstOrDefault() : table.NameOf(field).TimeUnit;

    private void Reject(Field field, string cause) =>
        findings.Reject(
            table.Path,
            table.Header.Row.Line,
            $"column {Findings.Quote(table.Header.NameOf(field))} {cause}"
        );

    private void CheckTime(Field field)
    {
        if (IsAval(field) && table.UnitsOfAval.Count > 1)
            Reject(
                field,
                $"is in {Names.List(table.UnitsOfAval.Order().Select(Names.Of))} on different rows; choose the rows of one parameter and unit with where"
            );
        else if (layout.TimeUnit is { } stated && InFile(field) is { } own && own != stated)
            Reject(
                field,
                $"is in {Names.Of(own)}, but time_unit under [patients] in the study says {Names.Of(stated)}; "
                    + "correct one of them"
            );
        else if (IsAval(field) && Stated(field) is null)
            Reject(field, "is ADaM's, and often in days; say what it is with time_unit under [patients] in the study");
    }

    private void CheckDose()
    {
        var name = table.NameOf(Field.Dose);
        DoubtLevels(name);
        if (name.HasDoseUnit && protocol.DoseUnit is { } unit && !ColumnName.AreSameUnit(name.Unit!, unit))
            Reject(
                Field.Dose,
                $"is in {name.Unit}, but the study's dose_unit is {unit}; check that it is the right column"
            );
    }

    private void DoubtLevels(ColumnName name)
    {
        bool isTakenForAmounts = !layout.StatesDoseCoding && layout.DoseLabels.Count == 0 && !table.Header.IsDemoDesign;
        string[] values =
        [
            .. table
                .Cells(Field.Dose)
                .Select(cell => cell.Text)
                .Where(text => text.Length > 0 && !layout.LeaveOut.Has(text))
                .Distinct(),
        ];
        if (isTakenForAmounts && DoseReader.SpeaksOfLevels(name) && DoseReader.CouldBeLevels(values, protocol))
        {
            findings.Doubt(
                table.Path,
                table.Header.Row.Line,
                $"column {Findings.Quote(table.Header.NameOf(Field.Dose))} is read as amounts, but may hold level numbers; "
                    + $"say which with dose_as = \"amount\" or \"level\" {Findings.InStudy}"
            );
        }
    }

    private void CheckPercentages()
    {
        const string Remedy =
            "say whether 12% is 12 or 0.12 with percent = \"points\" or \"fraction\" under [patients] in the study";
        TableCell[] numbers =
        [
            .. table
                .Cells(Field.Biomarker)
                .Where(cell => cell.Text.Any(char.IsAsciiDigit) && !UsualCodes.IsBelowLimit(cell.Text)),
        ];
        TableCell[] formatted = Array.FindAll(numbers, cell => cell.Content.Kind == CellKind.Percent);
        TableCell[] signed = Array.FindAll(numbers, cell => cell.Text.EndsWith('%'));
        var percentages = formatted.Length > 0 ? formatted : signed;
        if (percentages.Length > 0 && percentages.Length < numbers.Length)
            Array.ForEach(percentages, cell =>
                findings.Reject(
                    cell,
                    $"is shown as a percentage, in a column that mixes formats; make them alike, or {Remedy}"
                )
            );
        else if (formatted.Length > 0)
            findings.Doubt(
                table.Path,
                formatted[0].Line,
                $"the biomarker is formatted as a percentage, so 12% is read as 0.12; {Remedy}"
            );
    }
}
