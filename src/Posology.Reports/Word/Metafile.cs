using System.Text;
using Posology.Reports.Documents;

namespace Posology.Reports.Word;

/// <summary>
/// A drawing as an enhanced metafile (Microsoft's [MS-EMF]): one picture that stays sharp. A bitmap would need fonts
/// and a graphics library on every machine. Each record is a list of 32-bit words.
/// </summary>
internal sealed class Metafile
{
    // Coordinates are whole numbers, so the picture is drawn for a device this much finer than a screen.
    private const int UnitsAPixel = 16;
    private const int PixelsAnInch = 96;
    private const int HeaderBytes = 108;

    // The slots of the three objects, and the stock objects that stand in while one is deleted.
    private const int Pen = 1;
    private const int Brush = 2;
    private const int Font = 3;
    private const int NoBrush = unchecked((int)0x80000005);
    private const int NoPen = unchecked((int)0x80000008);
    private const int SystemFont = unchecked((int)0x8000000D);

    private readonly List<int> words = [];
    private int records;

    private enum Record
    {
        Header = 1,
        Polygon = 3,
        Polyline = 4,
        End = 14,
        SetBackgroundMode = 18,
        SetTextAlignment = 22,
        SelectObject = 37,
        CreateBrush = 39,
        DeleteObject = 40,
        CreateFont = 82,
        WriteText = 84,
        CreatePen = 95,
    }

    public static byte[] Of(Drawing drawing)
    {
        const int Transparent = 1;
        const int CentredOnBaseline = 6 | 24;
        var body = new Metafile();
        body.Add(Record.SetBackgroundMode, Transparent);
        body.Add(Record.SetTextAlignment, CentredOnBaseline);
        foreach (var shape in drawing.Shapes)
        {
            if (shape is Label label)
                body.Write(label);
            else
                body.Draw((Outline)shape);
        }

        body.Add(Record.End, 0, 16, 20);
        int[] all = [.. body.Header(drawing), .. body.words];
        return [.. all.SelectMany(BitConverter.GetBytes)];
    }

    private static int Units(double pixels) => (int)Math.Round(pixels * UnitsAPixel);

    /// <summary>Red is the lowest byte.</summary>
    private static int Colour(string hex) => BitConverter.ToInt32([.. Convert.FromHexString(hex), 0]);

    /// <summary>UTF-16, filled with zeros to this many letters, which must be even.</summary>
    private static int[] Letters(string text, int length) =>
        [.. Encoding.Unicode.GetBytes(text.PadRight(length, '\0')).Chunk(4).Select(word => BitConverter.ToInt32(word))];

    private int[] Header(Drawing drawing)
    {
        const int Signature = 0x464D4520;
        const int Version = 0x10000;
        const int Objects = 4;
        const int DeviceInches = 10;
        const int DeviceUnits = DeviceInches * PixelsAnInch * UnitsAPixel;
        const int DeviceMillimetres = 254;
        int[] bounds = [0, 0, Units(drawing.Width), Units(drawing.Height)];
        int[] frame = [0, 0, Hundredths(drawing.Width), Hundredths(drawing.Height)];
        int[] contents = [Signature, Version, HeaderBytes + 4 * words.Count, records + 1, Objects];
        int[] noDescriptionOrPalette = [0, 0, 0];
        int[] device = [DeviceUnits, DeviceUnits, DeviceMillimetres, DeviceMillimetres];
        int[] extension = [0, 0, 0, 1000 * DeviceMillimetres, 1000 * DeviceMillimetres];
        return
        [
            (int)Record.Header,
            HeaderBytes,
            .. bounds,
            .. frame,
            .. contents,
            .. noDescriptionOrPalette,
            .. device,
            .. extension,
        ];

        static int Hundredths(double pixels) => (int)Math.Round(pixels * 2540 / PixelsAnInch);
    }

    private void Draw(Outline line)
    {
        const int GeometricWithFlatEnds = 0x10200;
        const int Dashed = 1;
        if (line.Stroke is { } stroke)
        {
            int style = GeometricWithFlatEnds | (line.Dashed ? Dashed : 0);
            Add(Record.CreatePen, Pen, 0, 0, 0, 0, style, Units(line.Thickness), 0, Colour(stroke), 0, 0, 0);
        }

        if (line.Fill is { } fill)
            Add(Record.CreateBrush, Brush, 0, Colour(fill), 0);
        Add(Record.SelectObject, line.Stroke is null ? NoPen : Pen);
        Add(Record.SelectObject, line.Fill is null ? NoBrush : Brush);

        int[] xs = [.. line.Points.Select(point => Units(point.X))];
        int[] ys = [.. line.Points.Select(point => Units(point.Y))];
        var points = xs.Zip(ys).SelectMany(point => new[] { point.First, point.Second });
        Add(
            line.Fill is null ? Record.Polyline : Record.Polygon,
            [xs.Min(), ys.Min(), xs.Max(), ys.Max(), xs.Length, .. points]
        );
        if (line.Stroke is not null)
            Delete(Pen, NoPen);
        if (line.Fill is not null)
            Delete(Brush, NoBrush);
    }

    private void Write(Label label)
    {
        const int DefaultCharacterSet = 1 << 24;
        const int FaceLetters = 32;
        const int UnusedFontWords = 57;
        int weight = label.Bold ? 700 : 400;
        int[] font = [-Units(label.Size), 0, 0, 0, weight, DefaultCharacterSet, 0, .. Letters("Arial", FaceLetters)];
        Add(Record.CreateFont, [Font, .. font, .. new int[UnusedFontWords]]);
        Add(Record.SelectObject, Font);

        const int TextOffset = 76;
        const int CompatibleMode = 1;
        string text = XmlText.Legal(label.Text);
        int[] letters = Letters(text, text.Length + text.Length % 2);
        int scale = BitConverter.SingleToInt32Bits(2540f / (PixelsAnInch * UnitsAPixel));
        int[] noBounds = [0, 0, -1, -1];
        int[] place = [Units(label.X), Units(label.Y + 0.35 * label.Size)];
        int[] layout = [text.Length, TextOffset, 0, .. noBounds, TextOffset + 4 * letters.Length];
        var advances = text.Select(letter => Units(label.Size * ArialWidths.Of(letter, label.Bold)));
        Add(
            Record.WriteText,
            [.. noBounds, CompatibleMode, scale, scale, .. place, .. layout, .. letters, .. advances]
        );
        Delete(Font, SystemFont);
    }

    private void Delete(int slot, int standIn)
    {
        Add(Record.SelectObject, standIn);
        Add(Record.DeleteObject, slot);
    }

    private void Add(Record kind, params int[] fields)
    {
        words.AddRange([(int)kind, 8 + 4 * fields.Length, .. fields]);
        records++;
    }
}
