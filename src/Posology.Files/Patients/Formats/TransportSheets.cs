using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using Posology.Configuration;

namespace Posology.Files.Patients.Formats;

/// <summary>
/// The data sets of a SAS transport file, version 5 or 8. The file is a run of 80-byte records. Each data set has some
/// headers, a description of each variable, and then its observations end to end.
/// </summary>
internal static class TransportSheets
{
    public const string HeaderMark = "HEADER RECORD*******";
    private const int RecordLength = 80;
    private const int MostDataSets = 200;

    public static List<Sheet> Read(DataFile file, Encoding? codePage)
    {
        if (file.Length % RecordLength != 0)
            throw Damaged(file);

        using var stream = file.Open();
        var starts = DataSetStarts(stream);
        if (starts.Count > MostDataSets)
            throw file.Refusal($"the file has more than {MostDataSets} data sets; export only those that are needed.");
        if (starts.Count == 0)
            throw Damaged(file);
        try
        {
            var ends = starts.Skip(1).Append(file.Length);
            return
            [
                .. starts.Zip(ends, (start, end) =>
                    DataSet(file, stream, start, end, codePage ?? InputFile.UsualCodePage)
                ),
            ];
        }
        catch (EndOfStreamException)
        {
            throw Damaged(file);
        }
    }

    /// <summary>IBM's floating point: a sign, a power of 16, and a fraction of up to seven bytes.</summary>
    public static double FromIbm(ReadOnlySpan<byte> bytes)
    {
        long fraction = 0;
        for (int k = 1; k < sizeof(double); k++)
            fraction = fraction << 8 | (k < bytes.Length ? bytes[k] : 0L);
        int powerOf16 = (bytes[0] & 0x7F) - 64;
        double size = Math.ScaleB(fraction, 4 * powerOf16 - 56);
        return bytes[0] >= 0x80 ? -size : size;
    }

    private static InvalidInputException Damaged(DataFile file) =>
        file.Refusal("this SAS transport file is damaged or cut short; export it again, and copy it as a binary file.");

    private static bool IsHeader(ReadOnlySpan<byte> record, ReadOnlySpan<byte> kind) =>
        record.StartsWith("HEADER RECORD*******"u8) && record[HeaderMark.Length..].StartsWith(kind);

    private static List<long> DataSetStarts(Stream stream)
    {
        List<long> starts = [];
        byte[] record = new byte[RecordLength];
        long position = 0;
        while (stream.ReadAtLeast(record, RecordLength, throwOnEndOfStream: false) == RecordLength)
        {
            if (IsHeader(record, "MEMB"u8))
                starts.Add(position);
            position += RecordLength;
        }

        return starts;
    }

    private static Sheet DataSet(DataFile file, Stream stream, long start, long end, Encoding codePage)
    {
        // The five records: the member's header, a descriptor's header, its name, its label, the variables' header.
        byte[] headers = new byte[5 * RecordLength];
        stream.Position = start;
        stream.ReadExactly(headers);
        bool isVersion8 = IsHeader(headers, "MEMBV8"u8);
        string name = Text(headers.AsSpan(2 * RecordLength + 8, isVersion8 ? 32 : 8), codePage);
        bool hasLength =
            int.TryParse(headers.AsSpan(74, 4), out int descriptionLength) && descriptionLength is 136 or 140;
        bool hasCount = int.TryParse(headers.AsSpan(4 * RecordLength + 52, 6), out int count) && count >= 1;
        bool hasVariables = IsHeader(headers.AsSpan(4 * RecordLength), "NAM"u8);
        if (!hasLength || !hasCount || !hasVariables)
            throw Damaged(file);
        if (count > Sheet.MostColumns)
            throw file.Refusal(
                $"the data set has more than {Sheet.MostColumns} variables; export only those that are needed."
            );

        byte[] descriptions = new byte[(count * descriptionLength + RecordLength - 1) / RecordLength * RecordLength];
        stream.ReadExactly(descriptions);
        Variable[] variables =
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => Describe(descriptions.AsSpan(k * descriptionLength), isVersion8, codePage)),
        ];
        int width = variables.Sum(variable => variable.Length);
        if (variables.Any(variable => !variable.FitsIn(width)) || width > 1 << 22)
            throw Damaged(file);

        // Version 8 may put long labels before the observations.
        byte[] record = new byte[RecordLength];
        do stream.ReadExactly(record);
        while (!IsHeader(record, "OBS"u8));
        if (stream.Position > end)
            throw Damaged(file);

        return new(file, name, Rows(file, variables, stream.Position, end, codePage))
        {
            IsDataSet = true,
            Labels = Array.ConvertAll(variables, variable => variable.Label),
            DayZero = SasDates.DayZero,
        };
    }

    private static Variable Describe(ReadOnlySpan<byte> description, bool isVersion8, Encoding codePage)
    {
        string longName = isVersion8 ? Text(description.Slice(88, 32), codePage) : "";
        return new(
            Name: longName.Length > 0 ? longName : Text(description.Slice(8, 8), codePage),
            Label: Text(description.Slice(16, 40), codePage),
            IsNumeric: BinaryPrimitives.ReadInt16BigEndian(description) == 1,
            Format: Text(description.Slice(56, 8), codePage).ToUpperInvariant(),
            Position: BinaryPrimitives.ReadInt32BigEndian(description[84..]),
            Length: BinaryPrimitives.ReadInt16BigEndian(description[4..])
        );
    }

    private static IEnumerable<SheetRow> Rows(
        DataFile file,
        Variable[] variables,
        long start,
        long end,
        Encoding codePage
    )
    {
        yield return new(0, Array.ConvertAll(variables, variable => new CellText(variable.Name)));

        using var stream = file.Open();
        stream.Position = start;
        byte[] observation = new byte[variables.Sum(variable => variable.Length)];
        long left = end - start;
        for (int line = 1; left >= observation.Length; line++, left -= observation.Length)
        {
            stream.ReadExactly(observation);

            // The last record is padded with spaces or zeros, which can make up whole observations.
            bool isInLastRecord = left < RecordLength;
            bool isPadding =
                !observation.AsSpan().ContainsAnyExcept((byte)' ')
                || (isInLastRecord && !observation.AsSpan().ContainsAnyExcept((byte)0));
            if (!isPadding)
                yield return new(line, Array.ConvertAll(variables, variable => Cell(variable, observation, codePage)));
        }

        stream.ReadExactly(observation, 0, (int)left);
        if (observation.AsSpan(0, (int)left).ContainsAnyExcept((byte)' ', (byte)0))
            throw Damaged(file);
    }

    private static CellText Cell(Variable variable, byte[] observation, Encoding codePage)
    {
        var bytes = observation.AsSpan(variable.Position, variable.Length);
        if (!variable.IsNumeric)
            return CellText.Of(Text(bytes, codePage));

        // A missing value is a full stop, a letter or an underscore, followed by zeros.
        char first = (char)bytes[0];
        bool isMissing =
            (first is '.' or '_' || char.IsAsciiLetterUpper(first)) && !bytes[1..].ContainsAnyExcept((byte)0);
        if (isMissing)
            return first == '.' ? CellText.Empty : new($".{first}");

        return SasDates.Cell(FromIbm(bytes), variable.UnitsInDay);
    }

    private static string Text(ReadOnlySpan<byte> bytes, Encoding codePage)
    {
        bytes = bytes.TrimEnd(" \0"u8);
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : codePage).GetString(bytes);
    }

    private sealed record Variable(string Name, string Label, bool IsNumeric, string Format, int Position, int Length)
    {
        /// <summary>Null unless its format is that of a date.</summary>
        public int? UnitsInDay { get; } = SasDates.UnitsInDay(Format);

        public bool FitsIn(int width) =>
            Length >= (IsNumeric ? 2 : 1) && (Length <= 8 || !IsNumeric) && Position >= 0 && Position <= width - Length;
    }
}
