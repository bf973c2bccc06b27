using Posology.Configuration;
using Posology.Files.Results;

namespace Posology.Cli.Web;

/// <summary>A run going on in the background. It outlives any page.</summary>
internal sealed class Job
{
    private readonly TimeLeft timeLeft = new();

    public Job(string name, Action<RunMonitor> work)
    {
        var cancellation = new CancellationTokenSource();
        Name = name;
        Cancel = cancellation.Cancel;
        Task = Task.Factory.StartNew(
            () => work(new() { Progress = Advance, Cancellation = cancellation.Token }),
            cancellation.Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public string Name { get; }
    public Action Cancel { get; }
    public Task Task { get; }
    public string Pass { get; private set; } = "trials";
    public double Share { get; private set; }

    public string Describe() => timeLeft.Describe(Pass, Share);

    /// <summary>Cancels, and returns once the checkpoint is saved.</summary>
    public void Stop()
    {
        Cancel();
        Task.WaitAny(Task);
    }

    private void Advance(string pass, double share)
    {
        Pass = pass;
        Share = share;
    }
}

/// <summary>One run at a time, since each uses every core.</summary>
internal sealed class Jobs
{
    private readonly Lock starting = new();
    private Job? latest;

    public Job? Running => latest is { Task.IsCompleted: false } job ? job : null;

    public Job? Named(string name) => latest?.Name == name ? latest : null;

    /// <param name="first">Done once it is sure that the run will not be refused.</param>
    public void Start(string name, Action<RunMonitor> work, Action? first = null)
    {
        lock (starting)
        {
            if (Running is { } other && other.Name != name)
            {
                throw new InvalidInputException(
                    $"a run of '{WorkingFolder.StudyOf(other.Name)}' is still going; "
                        + "wait for it, or cancel it from that study's Run page."
                );
            }

            first?.Invoke();
            if (Running is null)
                latest = new(name, work);
        }
    }

    public void CancelAll() => latest?.Stop();
}
