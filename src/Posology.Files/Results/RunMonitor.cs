namespace Posology.Files.Results;

/// <summary>How a run tells of itself, and how it is stopped.</summary>
public sealed class RunMonitor
{
    /// <summary>Told the name of the pass under way and the share of it done, on any thread.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Told what a person should know, such as that the run resumes from a checkpoint.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Stops the run with an <see cref="OperationCanceledException"/>, once its checkpoint is saved.</summary>
    public CancellationToken Cancellation { get; init; }
}
