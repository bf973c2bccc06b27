using Microsoft.Win32.SafeHandles;

namespace Posology.Cli;

/// <summary>
/// Standard output or error. A failure to write is remembered and not thrown, so that a command is never cut off half done.
/// </summary>
/// <param name="stream">Where the bytes go.</param>
/// <param name="beforeWriting">Called before each write.</param>
internal sealed class StandardStream(Stream stream, Action beforeWriting) : Stream
{
    // EPIPE, on Linux and macOS alike.
    private const int BrokenPipe = 32;

    /// <summary>Why it could not be written; null while all is well.</summary>
    public string? Failure { get; private set; }

    /// <summary>
    /// The same output, if it is a pipe. The console's own stream says nothing when a pipe has been closed, so the first byte
    /// of each write goes through this one.
    /// </summary>
    public Stream? Pipe { get; init; }

    public override bool CanRead => false;
    public override bool CanSeek => false;
    public override bool CanWrite => true;
    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>
    /// Standard output if it is a pipe; otherwise null.
    /// </summary>
    public static Stream? OutputAsPipe()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return null;
        try
        {
            var output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            return output.CanSeek ? null : output;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (Failure is not null || count == 0)
            return;
        beforeWriting();
        try
        {
            int sent = SendsFirstByte(buffer, offset) ? 1 : 0;
            stream.Write(buffer, offset + sent, count - sent);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            Failure = exception.Message.TrimEnd('.');
        }
    }

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private bool SendsFirstByte(byte[] buffer, int offset)
    {
        try
        {
            Pipe?.Write(buffer, offset, 1);
            return Pipe is not null;
        }
        catch (IOException exception) when (exception.HResult != BrokenPipe)
        {
            // The pipe may only be full, and the console's stream knows how to wait.
            return false;
        }
    }
}
