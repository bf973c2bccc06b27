namespace Posology.Trials;

/// <summary>The central 95% of a posterior.</summary>
/// <param name="Lower">Its 2.5th percentile.</param>
/// <param name="Upper">Its 97.5th percentile.</param>
public readonly record struct CredibleInterval(double Lower, double Upper);
