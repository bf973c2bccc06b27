using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using ExcelDataReader;
using Posology.Configuration;
using Posology.Studies;

namespace Posology.Files.Patients.Formats;

/// <summary>The worksheets of an Excel workbook.</summary>
internal static partial class WorkbookSheets
{
    private const int MostExpandedBytes = 100 * InputFile.Megabyte;
    private const int MostCells = 5_000_000;
    private const string MakeSmaller = "copy the patients to a new one, or save them as CSV.";

    public static List<Sheet> Read(DataFile file)
    {
        try
        {
            var scan = Scan(file);
            var dayZero = scan.CountsFrom1904 ? new(1904, 1, 1) : Sheet.DayZeroOf(DateOrigin.Excel);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(
                StrictWorkbooks.OpenAsUsual(file),
                new() { FallbackEncoding = InputFile.UsualCodePage }
            );
            List<Sheet> sheets = [];
            long cells = 0;
            do
            {
                int width = Math.Min(reader.FieldCount, Sheet.MostColumns);
                cells += (long)Math.Max(1, width) * scan[reader.Name].LastRow;
                if (cells > MostCells)
                    throw file.Refusal($"the workbook has more than {MostCells} cells; {MakeSmaller}");
                sheets.Add(
                    new(file, reader.Name, Rows(reader, scan[reader.Name], width))
                    {
                        IsHidden = reader.VisibleState is "hidden" or "veryhidden",
                        HiddenColumns = Enumerable
                            .Range(0, width)
                            .Where(column => reader.GetColumnWidth(column) == 0)
                            .ToHashSet(),
                        DayZero = dayZero,
                    }
                );
            } while (reader.NextResult());
            return sheets;
        }
        // The library reports a damaged workbook with exceptions of every kind.
        catch (Exception exception) when (exception is not InvalidInputException)
        {
            throw file.Refusal(
                "this is not a readable Excel workbook; "
                    + "open it in a spreadsheet program and save it again as .xlsx or CSV."
            );
        }
    }

    private static WorkbookScan Scan(DataFile file)
    {
        using var archive = new ZipArchive(file.Open());
        if (archive.Entries.Sum(entry => (double)entry.Length) > MostExpandedBytes)
            throw file.Refusal(
                $"the workbook expands beyond the limit of {MostExpandedBytes / InputFile.Megabyte} MB; {MakeSmaller}"
            );
        if (archive.GetEntry("content.xml") is not null)
            throw file.Refusal("this is an OpenDocument file, which Posology does not read; save it as .xlsx or CSV.");
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            throw file.Refusal(
                "this is a zip archive and not an Excel workbook; unpack it, and name the file or the folder."
            );
        return new(archive);
    }

    private static List<SheetRow> Rows(IExcelDataReader reader, SheetScan scan, int width)
    {
        width = Math.Min(Sheet.MostColumns, scan.Formulas.Keys.Select(place => place.Column + 1).Append(width).Max());
        List<SheetRow> rows = [];
        for (int line = 1; line <= scan.LastRow && reader.Read(); line++)
        {
            var cells = new CellText[width];
            for (int column = 0; column < width; column++)
                cells[column] = scan.Formulas.TryGetValue((line, column), out var kind)
                    ? new("", kind)
                    : Cell(reader, column);
            rows.Add(new(line, cells) { IsHidden = reader.RowHeight == 0 });
        }

        // A merged range shows its one value beside every row in it.
        foreach (var range in (reader.MergeCells ?? []).Where(range => range.FromColumn < width))
        {
            for (int row = range.FromRow + 1; row <= range.ToRow && row < rows.Count; row++)
                rows[row].Cells[range.FromColumn] = rows[range.FromRow][range.FromColumn];
        }

        return rows;
    }

    private static CellText Cell(IExcelDataReader reader, int column) =>
        (column < reader.FieldCount ? reader.GetValue(column) : null) switch
        {
            double number when IsPercentage(reader.GetNumberFormatString(column)) => CellText.Of(number) with
            {
                Kind = CellKind.Percent,
            },
            double number => CellText.Of(number),
            DateTime date => CellText.Of(DateOnly.FromDateTime(date)),
            var other => CellText.Of(Convert.ToString(other, CultureInfo.InvariantCulture)),
        };

    // A percent sign that is quoted or escaped is only decoration, and does not multiply by 100.
    private static bool IsPercentage(string? format) =>
        format is not null
        && format.Contains('%', StringComparison.Ordinal)
        && Literals().Replace(format, "").Contains('%', StringComparison.Ordinal);

    [GeneratedRegex(
        """
            "[^"]*"|\\.
            """
    )]
    private static partial Regex Literals();
}
