using System.Text;

namespace Posology.Files.Patients.Formats;

/// <summary>Tells a file's format from its first bytes, whatever its name says.</summary>
internal static class FileFormats
{
    private const string AsCsv = "save it as CSV";
    private const string NotJson = "compressed with zlib, and damaged or not Dataset-JSON";
    private const string Unpack = "unpack it";
    private const string FromSas = "export it from SAS as a transport file (libname xport) or as CSV";

    // Each byte is written as the character of the same number.
    private static readonly (string Opening, string Name, string Remedy)[] Refused =
    [
        (new string('\0', 12) + "\u00C2\u00EA\u0081", "a SAS data set (sas7bdat)", FromSas),
        ("**COMPRESSED**", "a SAS CPORT file", FromSas),
        (
            "\u00D0\u00CF\u0011\u00E0",
            "an old or password-protected Excel file",
            "save it as .xlsx with no password, or as CSV"
        ),
        (
            "\u001F\u008B",
            "compressed with gzip, as R's .rds and .RData files are",
            "unpack it, or write it from R with write.csv"
        ),
        ("RDX", "an R workspace", "write it from R with write.csv"),
        ("X\n\0\0\0", "an R object (.rds)", "write it from R with write.csv"),
        ("\u00FD7zXZ", "compressed with xz", "unpack it, or write it from R with write.csv"),
        ("BZh9", "compressed with bzip2", "unpack it, or write it from R with write.csv"),
        ("x\u00DA", NotJson, Unpack),
        ("x\u009C", NotJson, Unpack),
        ("x\u0001", NotJson, Unpack),
        ("$FL", "an SPSS file", AsCsv),
        ("<stata_dta>", "a Stata file", AsCsv),
        ("PAR1\u0015", "a Parquet file", AsCsv),
        ("ARROW1", "an Arrow or Feather file", AsCsv),
        ("SQLite format 3", "an SQLite database, perhaps a trial record", "name the file of patients"),
        ("%PDF-", "a PDF document", "ask for the data as CSV or xlsx"),
        ("<?xml", "XML", "export the data as CSV, xlsx, SAS transport or Dataset-JSON"),
        ("<!DOCTYPE", "a web page", AsCsv),
        ("<html", "a web page", AsCsv),
    ];

    /// <param name="codePage">The encoding of text that is not Unicode, if the study gives one.</param>
    public static IReadOnlyList<Sheet> SheetsOf(DataFile file, Encoding? codePage)
    {
        string opening = Encoding.Latin1.GetString(file.Opening(400));
        if (opening.StartsWith("PK\u0003\u0004", StringComparison.Ordinal))
            return WorkbookSheets.Read(file);
        if (opening.StartsWith(TransportSheets.HeaderMark + "LIB", StringComparison.Ordinal))
            return TransportSheets.Read(file, codePage);

        if (IsJson(Encoding.Latin1.GetString(Compression.UnpackedOpening(file, 400))))
            return [DatasetJsonSheets.Read(file)];

        foreach (var (mark, name, remedy) in Refused)
        {
            if (WithoutMark(opening).StartsWith(mark, StringComparison.Ordinal))
                throw file.Refusal($"this is {name}, which Posology does not read; {remedy}.");
        }

        return TextSheets.Read(file, codePage);
    }

    private static string WithoutMark(string opening)
    {
        const string Utf8Mark = "\u00EF\u00BB\u00BF";
        return opening.StartsWith(Utf8Mark, StringComparison.Ordinal) ? opening[Utf8Mark.Length..] : opening;
    }

    // JSON in UTF-16 is recognised too, so that its refusal can say what is wrong.
    private static bool IsJson(string opening)
    {
        var visible = WithoutMark(opening)
            .Where(letter => !char.IsWhiteSpace(letter) && letter is not ('\0' or '\u00FE' or '\u00FF'));
        return string.Concat(visible) is ['{', '"', ..] or ['[', '{' or '[', ..];
    }
}
