using System.IO.Compression;
using System.Text;
using DocumentFormat.OpenXml.Spreadsheet;
using Posology.Files.Patients.Formats;
using static Posology.Tests.Support.PatientFiles;

namespace Posology.Tests.Files;

/// <summary>The variants in which SAS, CDISC's tools and Excel write the same patients.</summary>
public sealed class StatisticalFormatTests
{
    private const string Absent = "absent = [\"biomarker\", \"response\", \"survival\"]\n";
    private const string Lines = """
        {"datasetJSONVersion":"1.1.0","records":2,"columns":[{"name":"patient"},{"name":"dose"},{"name":"toxicity"},{"name":"start","displayFormat":"FORMAT"}]}
        ["A",0.05,0,FIRST]
        ["B",0.1,1,"2025-02-03"]
        """;
    private static readonly DateOnly First = new(2025, 1, 6);

    [Theory]
    [InlineData(true, CompressionLevel.Optimal)]
    [InlineData(false, CompressionLevel.Fastest)]
    [InlineData(false, CompressionLevel.Optimal)]
    [InlineData(false, CompressionLevel.SmallestSize)]
    public void CompressedDatasetJsonIsRead(bool isGzip, CompressionLevel level)
    {
        using var packed = new MemoryStream();
        using (Stream packer = isGzip ? new GZipStream(packed, level, true) : new ZLibStream(packed, level, true))
            packer.Write(Encoding.UTF8.GetBytes(Json("DATE9.", "23747")));
        byte[] bytes = packed.ToArray();
        Assert.Equal([false, true], Read(bytes, Absent).Patients.Select(patient => patient.Toxicity));
        Assert.Throws<InvalidInputException>(() => Read(bytes[..^20], Absent));
    }

    [Theory]
    [InlineData("DATE9.", "23747")]
    [InlineData("YYMMDDD10.", "23747")]
    [InlineData("ddmmyyp10.", "23747")]
    [InlineData("DATETIME20.", "2051775000")]
    [InlineData("E8601DZ", "2051775000")]
    public void ASasFormatMakesADateOfANumber(string format, string number)
    {
        var file = new DataFile("adsl.json", DataFile.Opener(Encoding.UTF8.GetBytes(Json(format, number))));
        Assert.Equal(CellText.Of(First), FileFormats.SheetsOf(file, null)[0].Rows.ElementAt(1)[3]);
    }

    [Theory]
    [InlineData("2051775000", "date_origin = \"sas\"")]
    [InlineData("1736155800", "date_origin = \"r\"")]
    [InlineData("2025-01-06T14", "")]
    public void ADateWithATimeIsReadAsItsDay(string start, string setting) =>
        Assert.Equal(First, Read($"patient,dose,toxicity,start\nA,0.05,1,{start}\n", Absent + setting).Rows[0].Start);

    [Fact]
    public void SecondsFromNoStatedDayAreRefused() =>
        AssertRefused(
            () => Read("patient,dose,toxicity,start\nA,0.05,1,2051775000\n", Absent),
            "seconds",
            "date_origin"
        );

    [Fact]
    public void ATransportFilePaddedWithZerosHasNoMoreRows()
    {
        byte[] spaces = File.ReadAllBytes(AdamFolder.Transport("adlb"));
        var rows = RowsOf(spaces);
        int padding = spaces.Length - spaces.AsSpan().LastIndexOfAnyExcept((byte)' ') - 1;
        Assert.InRange(padding, 16, 79);
        Assert.Equal(rows, RowsOf([.. spaces[..^padding], .. new byte[padding]]));

        static string[] RowsOf(byte[] bytes) =>
            [
                .. FileFormats
                    .SheetsOf(new("adlb.xpt", DataFile.Opener(bytes)), null)[0]
                    .Rows.Select(row => string.Concat(row.Cells)),
            ];
    }

    [Fact]
    public void AStrictWorkbookIsRead()
    {
        byte[] usual = Workbooks.Changed("patient,dose,toxicity,start\nA,0.05,1,2025-01-06", sheet =>
        {
            var start = sheet.Descendants<Cell>().Last();
            (start.DataType, start.CellValue) = (CellValues.Date, new("2025-01-06"));
        });
        using var strict = new MemoryStream();
        using (var target = new ZipArchive(strict, ZipArchiveMode.Create, leaveOpen: true))
        using (var source = new ZipArchive(new MemoryStream(usual)))
        {
            foreach (var part in source.Entries)
            {
                using var reader = new StreamReader(part.Open());
                using var writer = new StreamWriter(target.CreateEntry(part.FullName).Open());
                writer.Write(
                    reader
                        .ReadToEnd()
                        .Replace(
                            "schemas.openxmlformats.org/spreadsheetml/2006",
                            "purl.oclc.org/ooxml/spreadsheetml",
                            StringComparison.Ordinal
                        )
                        .Replace(
                            "schemas.openxmlformats.org/officeDocument/2006",
                            "purl.oclc.org/ooxml/officeDocument",
                            StringComparison.Ordinal
                        )
                );
            }
        }

        var patient = Assert.Single(Read(strict.ToArray(), Absent).Rows);
        Assert.Equal(("A", true, First), (patient.Id, patient.Toxicity, patient.Start));
    }

    private static string Json(string format, string first) =>
        Lines.Replace("FORMAT", format, StringComparison.Ordinal).Replace("FIRST", first, StringComparison.Ordinal);
}
