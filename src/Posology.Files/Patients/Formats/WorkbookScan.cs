using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Posology.Files.Patients.Formats;

/// <summary>What a worksheet's XML shows and the Excel library does not.</summary>
/// <param name="LastRow">
/// The last row with a value or a formula. Mere formatting can run a million rows further.
/// </param>
/// <param name="Formulas">
/// By row and column, the formulas with no usable value. The library reads them as blanks.
/// </param>
internal sealed record SheetScan(int LastRow, Dictionary<(int Row, int Column), CellKind> Formulas);

/// <summary>A look through a workbook's XML.</summary>
internal sealed class WorkbookScan
{
    private readonly Dictionary<string, SheetScan> sheets = [];

    public WorkbookScan(ZipArchive archive)
    {
        var workbook = Load(archive, "xl/workbook.xml");
        var targets = Named(Load(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
            .ToDictionary(link => Attribute(link, "Id"), link => Attribute(link, "Target"));
        CountsFrom1904 = Named(workbook, "workbookPr").Any(element => Attribute(element, "date1904") is "1" or "true");
        bool awaitsCalculation = Named(workbook, "calcPr")
            .Any(element => Attribute(element, "fullCalcOnLoad") is "1" or "true");
        foreach (var sheet in Named(workbook, "sheet"))
        {
            string target = targets[Attribute(sheet, "id")];
            if (Entry(archive, target.StartsWith('/') ? target[1..] : $"xl/{target}") is { } part)
                sheets[Attribute(sheet, "name")] = Scan(part, awaitsCalculation);
        }
    }

    public bool CountsFrom1904 { get; }

    public SheetScan this[string sheet] => sheets.GetValueOrDefault(sheet) ?? new(0, []);

    private static ZipArchiveEntry? Entry(ZipArchive archive, string path) =>
        archive.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );

    private static XmlReader Open(ZipArchiveEntry part) => XmlReader.Create(part.Open(), new() { CloseInput = true });

    private static XElement Load(ZipArchive archive, string path)
    {
        using var xml = Open(Entry(archive, path) ?? throw new InvalidDataException());
        return XElement.Load(xml);
    }

    private static IEnumerable<XElement> Named(XElement root, string name) =>
        root.Descendants().Where(element => element.Name.LocalName == name);

    private static string Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value ?? "";

    private static SheetScan Scan(ZipArchiveEntry part, bool awaitsCalculation)
    {
        Dictionary<(int, int), CellKind> formulas = [];
        List<(int, int)> zeros = [];
        bool hasRealResult = false;
        int lastRow = 0;
        foreach (var cell in Cells(part))
        {
            lastRow = Math.Max(lastRow, cell.Place.Row);
            bool isWorkedOut = cell.Value.Length > 0 || cell.Type is "str" or "inlineStr";
            if (cell.Type == "e" && cell.Value.Length > 0)
                formulas[cell.Place] = CellKind.Failed;
            else if (cell.IsFormula && !isWorkedOut)
                formulas[cell.Place] = CellKind.Uncalculated;
            else if (cell.IsFormula && cell.Value == "0")
                zeros.Add(cell.Place);
            else
                hasRealResult |= cell.IsFormula;
        }

        // Some scripts store 0 for every formula, and ask the spreadsheet program to work them out on opening.
        if (awaitsCalculation && !hasRealResult)
            zeros.ForEach(place => formulas[place] = CellKind.Uncalculated);
        return new(lastRow, formulas);
    }

    /// <summary>Every cell that has some content.</summary>
    private static IEnumerable<RawCell> Cells(ZipArchiveEntry part)
    {
        using var xml = Open(part);
        int row = 0;
        int column = -1;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                row = int.TryParse(xml.GetAttribute("r"), out int number) ? number : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } address ? ColumnOf(address) : column + 1;
                if (!xml.IsEmptyElement)
                    yield return ReadCell(xml, (row, column));
            }
        }
    }

    private static RawCell ReadCell(XmlReader xml, (int Row, int Column) place)
    {
        var cell = new RawCell(place, xml.GetAttribute("t"), IsFormula: false, Value: "");
        int depth = xml.Depth;
        string inside = "";
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
                inside = xml.LocalName;
            if (inside == "f")
                cell = cell with { IsFormula = true };
            else if (inside == "v" && xml.NodeType == XmlNodeType.Text)
                cell = cell with { Value = xml.Value };
        }

        return cell;
    }

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (column, letter) => 26 * column + letter - 'A' + 1) - 1;

    private readonly record struct RawCell((int Row, int Column) Place, string? Type, bool IsFormula, string Value);
}
