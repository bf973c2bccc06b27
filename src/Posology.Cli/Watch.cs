using System.Diagnostics;

namespace Posology.Cli;

/// <summary>
/// Watches over a command: it says that a silent one is still at work, and decides what Ctrl-C does. A command that has
/// not begun to write is simply ended. One that has is asked to stop, and does so where nothing is left half done.
/// </summary>
/// <param name="say">Writes a line of progress.</param>
/// <param name="abandon">Ends the process.</param>
internal sealed class Watch(Action<string> say, Action abandon) : IDisposable
{
    private static readonly TimeSpan FirstSilence = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FirstSilenceInScript = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestGap = TimeSpan.FromMinutes(1);

    private readonly Lock deciding = new();
    private readonly Lock speaking = new();
    private readonly CancellationTokenSource interruption = new();
    private bool isWriting;
    private string? step = "Working";
    private TimeSpan nextWord = FirstSilence;
    private TimeSpan elapsed;

    public CancellationToken Cancellation => interruption.Token;

    /// <summary>
    /// A trial's command takes about two seconds on a busy machine, and a script may read its decision from the first line
    /// of both streams. So it keeps quiet for longer when no terminal is watching.
    /// </summary>
    public void ExpectScript() => nextWord = FirstSilenceInScript;

    /// <summary>Calls <see cref="Tick"/> until the process ends, on a thread of its own since the work may use all the others.</summary>
    public void Start()
    {
        var clock = Stopwatch.StartNew();
        var ticking = new Thread(() =>
        {
            while (true)
            {
                Thread.Sleep(200);
                Tick(clock.Elapsed);
            }
        });
        ticking.IsBackground = true;
        ticking.Start();
    }

    /// <param name="time">Since the command began.</param>
    public void Tick(TimeSpan time)
    {
        lock (speaking)
        {
            elapsed = time;
            if (step is null || elapsed < nextWord)
                return;
            say($"{step}: {TimeLeft.InWords(elapsed)} so far");
            HasSpoken();
        }
    }

    /// <param name="words">What the command is doing; null if it needs nobody to say so.</param>
    public void Doing(string? words) => Volatile.Write(ref step, words);

    /// <summary>The longer a job has run, the less often it needs a line.</summary>
    public void HasSpoken() =>
        nextWord = elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 5, ShortestGap.Ticks, LongestGap.Ticks));

    public void BeginWriting()
    {
        lock (deciding)
            isWriting = true;
        Cancellation.ThrowIfCancellationRequested();
    }

    public void Interrupt()
    {
        lock (deciding)
        {
            if (!isWriting)
                abandon();
            interruption.Cancel();
        }
    }

    public void Dispose() => interruption.Dispose();
}
