using System.Text;
using System.Text.Json;
using Posology.Configuration;

namespace Posology.Files.Patients.Formats;

/// <summary>JSON a token at a time, so that a large file is never in memory. It may hold several documents.</summary>
internal sealed class JsonTokens : IDisposable
{
    private const int LongestToken = 1 << 20;

    private readonly DataFile file;
    private readonly Stream stream;
    private readonly byte[] buffer = new byte[LongestToken];
    private JsonReaderState state = new(new JsonReaderOptions { AllowMultipleValues = true });
    private int start;
    private int end;
    private long bytesRead;
    private bool isAllRead;

    public JsonTokens(DataFile file)
    {
        this.file = file;
        stream = Compression.Unpacked(file);
        Refill();
        start = buffer.AsSpan(0, end).StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
    }

    public JsonTokenType Type { get; private set; }

    /// <summary>How many objects and arrays enclose the token.</summary>
    public int Depth { get; private set; }

    /// <summary>A name, a string or a number as written; otherwise empty.</summary>
    public string Text { get; private set; } = "";

    public bool Read()
    {
        try
        {
            while (!ReadFromBuffer())
            {
                if (isAllRead)
                    return false;
                if (end - start == buffer.Length)
                    throw file.Refusal(
                        $"a value is longer than the limit of {LongestToken} bytes; check that it is the right file."
                    );
                Refill();
            }

            return true;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw file.Refusal("this JSON is damaged or cut short, or is not in UTF-8; export it again.");
        }
    }

    public void Dispose() => stream.Dispose();

    private bool ReadFromBuffer()
    {
        var reader = new Utf8JsonReader(buffer.AsSpan(start, end - start), isAllRead, state);
        bool hasToken = reader.Read();
        start += (int)reader.BytesConsumed;
        state = reader.CurrentState;
        if (!hasToken)
            return false;

        Type = reader.TokenType;
        Depth = reader.CurrentDepth;
        Text = Type switch
        {
            JsonTokenType.String or JsonTokenType.PropertyName => reader.GetString() ?? "",
            JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetString(
                reader.ValueSpan
            ),
            _ => "",
        };
        return true;
    }

    private void Refill()
    {
        int kept = end - start;
        buffer.AsSpan(start, kept).CopyTo(buffer);
        int read = ReadInto(buffer.AsSpan(kept));
        start = 0;
        end = kept + read;
        isAllRead = end < buffer.Length;
    }

    private int ReadInto(Span<byte> room)
    {
        try
        {
            int read = stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
            bytesRead += read;
            InputFile.Limit(bytesRead, DataFile.MostBytes, file.Path);
            return read;
        }
        catch (InvalidDataException)
        {
            throw file.Refusal(
                "this compressed Dataset-JSON is damaged; export it again, and copy it as a binary file."
            );
        }
    }
}
