namespace Posology.Validation;

/// <summary>Writes docs/validation-cells.md: every figure behind the validation page's comparisons.</summary>
internal static class CellsPage
{
    public static string Write(IEnumerable<(string Name, TableComparison Table)> tables)
    {
        string methods = Markdown.Table(["Figure", "Published", "Ours", "Largest gap"], Oracles.All.Select(Row));
        var comparisons = tables.Select(entry => $"### {entry.Name}\n\n{Cells(entry.Table)}");
        return $"""
            # Validation, cell by cell

            The figures behind [the validation page](validation.md), written by the same command.

            ## Stage 1 methods and true values

            The boundaries are from Liu and Yuan (BOIN), Zhou, Lee and Yuan (U-BOIN), Lin and others (BOIN12, Table 3) and Yuan and others (TITE-BOIN), as
            transcribed in the simFastBOIN and escalation packages. The CRM's table is from Neuenschwander and others (2008), and the BLRM's from SAS, both as
            given in crmPack's tests. E is inadmissible.

            {methods}

            ## Operating characteristics

            Each cell is ours / theirs. Under None, the patients are the trial's total.

            {string.Join("\n\n", comparisons)}

            """;
    }

    private static string[] Row(Oracle oracle) =>
        [oracle.Name, Figures(oracle.Published), Figures(oracle.Ours), $"{oracle.Gap:0.####}"];

    private static string Figures(double?[] row) =>
        string.Join(' ', row.Select(figure => figure is { } number ? $"{number:0.###}" : "E"));

    private static string Cells(TableComparison table)
    {
        var levels = table.Cells.Select(cell => cell.Level == "none" ? "None" : cell.Level).Distinct();
        List<string[]> rows = [];
        foreach (var cells in table.Cells.GroupBy(cell => cell.Scenario))
        {
            rows.Add([
                cells.Key,
                "selected %",
                .. cells.Select(cell => $"{cell.OurSelected:0.0} / {cell.Selected:0.0}"),
            ]);
            rows.Add([
                "",
                "patients",
                .. cells.Select(cell => $"{cell.OurPatients:0.0} / {ValidationPage.OrDash(cell.Patients)}"),
            ]);
        }

        return Markdown.Table(["Scenario", "", .. levels], rows);
    }
}
