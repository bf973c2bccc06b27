using Posology.Simulation;

namespace Posology.Validation;

/// <summary>
/// One cell of a table of operating characteristics. For the level "none" the patients are the trial's total.
/// </summary>
internal sealed record TableCell(
    string Scenario,
    string Level,
    double Selected,
    double OurSelected,
    double? Patients,
    double OurPatients
)
{
    public double SelectionGap => Math.Abs(Selected - OurSelected);

    /// <summary>Null where the table gives no figure.</summary>
    public double? PatientGap => Patients is { } theirs ? Math.Abs(theirs - OurPatients) : null;
}

/// <summary>Our operating characteristics beside a published table's.</summary>
internal sealed record TableComparison(IReadOnlyList<TableCell> Cells)
{
    public const int Trials = 2000;

    public double LargestSelectionGap => Cells.Max(cell => cell.SelectionGap);
    public double MeanSelectionGap => Cells.Average(cell => cell.SelectionGap);
    public double? LargestDoseGap => Cells.Where(cell => cell.Level != "none").Max(cell => cell.PatientGap);
    public double? LargestTotalGap => Cells.Where(cell => cell.Level == "none").Max(cell => cell.PatientGap);

    /// <param name="results">Ours, for one design.</param>
    /// <param name="table">The published table's name.</param>
    /// <param name="key">The value of its first column that picks the design, if it holds several.</param>
    public static TableComparison Of(IEnumerable<OperatingCharacteristics> results, string table, string? key = null) =>
        new([
            .. from row in Repository.Rows(
                File.ReadAllLines(Repository.PathOf($"validation/data/published/{table}.csv"))
            )
            where key is null || row.Values.First() == key
            join result in results on row["scenario"] equals result.Scenario
            let dose = row["level"] == "none" ? -1 : (int)Repository.Number(row["level"]).GetValueOrDefault() - 1
            select new TableCell(
                result.Scenario,
                row["level"],
                Repository.Number(row["selected_percent"]).GetValueOrDefault(),
                (dose < 0 ? result.NoSelectionPercent : result.SelectedPercent[dose]).Value,
                Repository.Number(row["mean_patients"]),
                dose < 0 ? result.MeanPatients.Value : result.MeanPatientsByDose[dose]
            ),
        ]);

    public TableComparison Without(params string[] scenarios) =>
        new([.. Cells.Where(cell => !scenarios.Contains(cell.Scenario))]);
}
