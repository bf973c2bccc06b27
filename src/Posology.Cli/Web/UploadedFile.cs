using System.Security.Cryptography;

namespace Posology.Cli.Web;

/// <summary>
/// A file that came with a form. A large one waits in the working folder, in a file that nobody else can open and that
/// goes when this is disposed of or the server ends.
/// </summary>
internal sealed class UploadedFile : IDisposable
{
    private const int MostInMemory = 1 << 16;

    private readonly Lock reading = new();
    private Stream content = new MemoryStream();

    private UploadedFile(string name) => Name = name;

    public string Name { get; }
    public long Length { get; private set; }
    public string Sha256 { get; private set; } = "";

    /// <summary>Whether it is to outlive its request.</summary>
    public bool IsHeld { get; set; }

    /// <param name="scratchPath">Gives an unused path in the working folder.</param>
    /// <returns>Null if it is larger than that.</returns>
    public static async Task<UploadedFile?> Receive(string name, Stream body, long mostBytes, Func<string> scratchPath)
    {
        var file = new UploadedFile(name);
        bool isWhole = false;
        try
        {
            isWhole = await file.Fill(body, mostBytes, scratchPath);
            return isWhole ? file : null;
        }
        finally
        {
            if (!isWhole)
                file.Dispose();
        }
    }

    public Stream Open() => new Reader(this);

    public void Dispose() => content.Dispose();

    private static FileStream Scratch(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
        };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new(path, options);
        }

        // It stays open with no name, so not even a kill leaves it behind.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var stream = new FileStream(path, options);
        File.Delete(path);
        return stream;
    }

    private async Task<bool> Fill(Stream body, long mostBytes, Func<string> scratchPath)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = await body.ReadAsync(buffer)) > 0; )
        {
            Length += read;
            if (Length > mostBytes)
                return false;
            if (Length > MostInMemory && content is MemoryStream small)
            {
                content = Scratch(scratchPath());
                small.WriteTo(content);
            }

            hash.AppendData(buffer, 0, read);
            content.Write(buffer, 0, read);
        }

        Sha256 = Convert.ToHexStringLower(hash.GetHashAndReset());
        return true;
    }

    /// <summary>Each reader has a position of its own.</summary>
    private sealed class Reader(UploadedFile file) : Stream
    {
        public override bool CanRead => true;
        public override bool CanSeek => true;
        public override bool CanWrite => false;
        public override long Length => file.Length;
        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            lock (file.reading)
            {
                file.content.Position = Position;
                int read = file.content.Read(buffer, offset, count);
                Position += read;
                return read;
            }
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position =
                offset
                + origin switch
                {
                    SeekOrigin.Begin => 0,
                    SeekOrigin.Current => Position,
                    _ => Length,
                };

        public override void Flush() { }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
