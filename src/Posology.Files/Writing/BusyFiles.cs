using System.Diagnostics;
using Posology.Configuration;

namespace Posology.Files.Writing;

/// <summary>On Windows a file cannot be replaced while Excel, Word or a virus scanner has it open.</summary>
internal static class BusyFiles
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150);

    public static void Retry(string path, TimeSpan patience, Action change)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                change();
                return;
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                bool isOutOfTime = waited.Elapsed >= patience;
                if (isOutOfTime && !File.Exists(path))
                    throw;
                if (isOutOfTime)
                {
                    throw new InvalidInputException(
                        "this file cannot be replaced: it is open in another program, such as Excel, or is protected. "
                            + "Nothing was changed. Close it and run the same command again, or write elsewhere.",
                        path
                    );
                }

                Thread.Sleep(Pause);
            }
        }
    }
}
