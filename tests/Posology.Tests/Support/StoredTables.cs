using System.Globalization;
using CsvHelper;
using Posology.Files.Results;

namespace Posology.Tests.Support;

internal static class StoredTables
{
    /// <summary>
    /// That a stored run still gives each cell of the CSV files beside it. Columns may have been added at the end.
    /// </summary>
    public static void AssertStillGiven(string folder)
    {
        var tables = ResultTables.All(RunResults.Read(folder)).ToDictionary();
        string[] paths = Directory.GetFiles(folder, "*.csv");
        Assert.NotEmpty(paths);
        foreach (string path in paths)
        {
            var then = Cells(File.ReadAllText(path));
            var now = Cells(tables[Path.GetFileName(path)]);
            Assert.Equal(then, now.Select(row => row[..then[0].Length]));
        }
    }

    private static List<string[]> Cells(string csv)
    {
        using var parser = new CsvParser(new StringReader(csv), CultureInfo.InvariantCulture);
        List<string[]> rows = [];
        while (parser.Read())
            rows.Add(parser.Record!);
        return rows;
    }
}
