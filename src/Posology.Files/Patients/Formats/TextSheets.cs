using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace Posology.Files.Patients.Formats;

/// <summary>Delimited text, read under each delimiter that it might have.</summary>
internal static class TextSheets
{
    private const string Delimiters = ",;\t| ";
    private const int LongestLine = 1 << 20;

    public static List<Sheet> Read(DataFile file, Encoding? codePage)
    {
        var encoding = InputFile.EvidentEncoding(file.Opening(InputFile.EncodingSample));
        bool isUnicode = encoding is not null || IsUtf8(file);
        encoding ??= isUnicode ? Encoding.UTF8 : codePage ?? InputFile.UsualCodePage;
        RequireText(file, encoding);
        return
        [
            .. Delimiters.Select(delimiter => new Sheet(file, null, Rows(file, encoding, delimiter))
            {
                Delimiter = delimiter,
                IsEncodingGuessed = !isUnicode && codePage is null,
            }),
        ];
    }

    private static StreamReader Open(DataFile file, Encoding encoding)
    {
        var reader = new StreamReader(
            file.Open(),
            encoding,
            detectEncodingFromByteOrderMarks: true,
            bufferSize: 1 << 16
        );
        while (reader.Peek() == '\uFEFF')
            reader.Read();
        return reader;
    }

    private static bool IsUtf8(DataFile file)
    {
        try
        {
            using var reader = Open(file, new UTF8Encoding(false, throwOnInvalidBytes: true));
            char[] buffer = new char[1 << 16];
            while (reader.Read(buffer) > 0) { }
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    // One quick pass, so that the parser never meets a binary file or a line that would fill the memory.
    private static void RequireText(DataFile file, Encoding encoding)
    {
        using var reader = Open(file, encoding);
        char[] buffer = new char[1 << 16];
        long lineLength = 0;
        bool isInPadding = false;
        for (int count; (count = reader.Read(buffer)) > 0; )
        {
            var chunk = buffer.AsSpan(0, count);
            int padding = isInPadding ? 0 : chunk.IndexOf('\0');
            isInPadding = padding >= 0;
            if (isInPadding && chunk[padding..].ContainsAnyExcept('\0', '\u001A'))
                throw file.Refusal(
                    "this is not a text file, nor any other format that Posology reads; save it as CSV in UTF-8."
                );

            int lastBreak = chunk.LastIndexOfAny('\n', '\r');
            lineLength = lastBreak < 0 ? lineLength + count : count - lastBreak;
            if (lineLength > LongestLine)
                throw file.Refusal(
                    $"a line is longer than the limit of {LongestLine} characters; check that it is the right file."
                );
        }
    }

    private static IEnumerable<SheetRow> Rows(DataFile file, Encoding encoding, char delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = delimiter == ' ' ? [] : [' '],
            MaxFieldSize = 2 * LongestLine,
        };
        using var parser = new CsvParser(Open(file, encoding), configuration);
        for (int line = 1, number = 0; Next(parser, line) is { } row; line = parser.RawRow + 1, number++)
        {
            yield return file.IsDataFrame ? row with { Line = number } : row;
            if (row.HasOpenQuote && row.Cells.Length == 0)
                yield break;
        }
    }

    private static SheetRow? Next(CsvParser parser, int line)
    {
        try
        {
            if (!parser.Read())
                return null;
        }
        catch (MaxFieldSizeException)
        {
            return new(line, []) { HasOpenQuote = true };
        }

        var cells = new CellText[Math.Min(parser.Count, Sheet.MostColumns + 1)];
        for (int column = 0; column < cells.Length; column++)
            cells[column] = CellText.Of(parser[column]);

        // A note may run over several lines, but then its quotes come in pairs.
        bool runsOn = parser.RawRow > line && parser.RawRecord.AsSpan().Trim().ContainsAny('\n', '\r');
        return new(line, cells) { HasOpenQuote = runsOn && parser.RawRecord.AsSpan().Count('"') % 2 == 1 };
    }
}
