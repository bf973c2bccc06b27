using System.Globalization;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Cells;

/// <summary>Reads a dose from its label, its amount or its level.</summary>
/// <param name="acceptsOffList">
/// Whether a patient may have had an amount that the study does not list; null if none may.
/// </param>
internal sealed class DoseReader(
    PatientLayout layout,
    Protocol protocol,
    Findings findings,
    Func<string, double, bool>? acceptsOffList
)
{
    private static readonly string[] LevelWords = ["level", "cohort", "group"];

    public static bool SpeaksOfLevels(ColumnName name) =>
        !name.HasDoseUnit
        && (name.Key == "dl" || LevelWords.Any(word => name.Key.Contains(word, StringComparison.Ordinal)));

    /// <summary>Whether every value is a level's number, and some would be another dose if taken for amounts.</summary>
    public static bool CouldBeLevels(IReadOnlyCollection<string> values, Protocol protocol)
    {
        double[] numbers =
        [
            .. values.Select(text =>
                double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : 0
            ),
        ];
        return numbers.All(number => double.IsInteger(number) && number >= 1 && number <= protocol.DoseCount)
            && numbers.Any(number => protocol.DoseOf(number) != (int)number - 1);
    }

    public bool GivesLevels(SourceTable table) =>
        layout.DoseLabels.Count == 0 && (table.Header.IsDemoDesign || layout.DoseCoding == DoseCoding.Level);

    public Reading<GivenDose> Read(TableCell cell, CellReader reader, string patient)
    {
        int labelled = layout.DoseLabels.ToList().FindIndex(labels => labels.Has(cell.Text));
        if (labelled >= 0)
            return new GivenDose(labelled, null);
        if (reader.IsPending(cell))
            return default;

        string unit = protocol.DoseUnit ?? "";
        bool hasUnit = unit.Length > 0 && cell.Text.EndsWith(unit, StringComparison.OrdinalIgnoreCase);
        double number = reader.NumberIn(cell, hasUnit ? cell.Text[..^unit.Length].TrimEnd() : cell.Text) ?? 0;
        bool givesLevels = GivesLevels(cell.Table);
        bool isAmount = number > 0 && (hasUnit || (!givesLevels && layout.DoseLabels.Count == 0));
        if (isAmount && protocol.DoseOf(number) is { } listed)
            return new GivenDose(listed, null);
        if (isAmount && acceptsOffList?.Invoke(patient, number) == true)
            return new GivenDose(-1, number);
        if (!isAmount && givesLevels && double.IsInteger(number) && number >= 1 && number <= protocol.DoseCount)
            return new GivenDose((int)number - 1, null);

        findings.Reject(cell, Cause(givesLevels, couldBeOffList: isAmount && acceptsOffList is not null));
        return new(null, IsLost: true);
    }

    private string Cause(bool givesLevels, bool couldBeOffList)
    {
        IEnumerable<string> choices = givesLevels
            ? Enumerable.Range(1, protocol.DoseCount).Select(level => $"{level}")
            : protocol.Doses.Select(amount => Invariant($"{amount}"));
        if (layout.DoseLabels.Count > 0)
            choices = layout.DoseLabels.SelectMany(labels => labels.Codes);
        string offList = couldBeOffList ? ". If the patient really had this off-list dose, give a reason" : "";
        string kind = givesLevels ? "levels" : "doses";
        return $"is not one of the study's {kind} ({string.Join(", ", choices)}); correct it, or set dose_as "
            + $"or dose_labels (a label or a list of labels for each dose) {Findings.InStudy}, "
            + $"or leave_out for placebo and the like{offList}";
    }
}
