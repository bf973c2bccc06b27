using System.ComponentModel;
using System.Diagnostics;

namespace Posology.Benchmarks;

/// <summary>
/// What one run of a program cost, start-up included. CPU time and memory are sampled every 10 ms while it runs.
/// </summary>
internal sealed record Measurement(double Seconds, double CpuSeconds, double Megabytes, string Output)
{
    /// <summary>
    /// Null if the program is not installed or fails. Sampling takes a little of a core, so a comparison of elapsed
    /// times leaves it out.
    /// </summary>
    public static Measurement? Of(string program, string[] arguments, string? variable = null, bool sampled = true)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (variable is not null)
            start.Environment[variable] = "0";
        try
        {
            var clock = Stopwatch.StartNew();
            using var process = Process.Start(start)!;
            var output = process.StandardOutput.ReadToEndAsync();
            var errors = process.StandardError.ReadToEndAsync();
            double cpu = 0;
            long bytes = 0;
            while (!process.WaitForExit(sampled ? 10 : Timeout.Infinite))
                Sample(process, ref cpu, ref bytes);
            if (process.ExitCode == 0)
                return new(clock.Elapsed.TotalSeconds, cpu, bytes / 1e6, output.Result);
            Console.Error.WriteLine(errors.Result);
            return null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    private static void Sample(Process process, ref double cpu, ref long bytes)
    {
        try
        {
            process.Refresh();
            cpu = Math.Max(cpu, process.TotalProcessorTime.TotalSeconds);
            bytes = Math.Max(bytes, process.PeakWorkingSet64);
        }
        catch (Exception exception) when (exception is InvalidOperationException or Win32Exception)
        {
            // It ended between the wait and the sample.
        }
    }
}
