namespace Posology.Trials;

/// <summary>A computed figure and how far the computation may be off.</summary>
/// <param name="Value">The figure.</param>
/// <param name="Error">Its Monte Carlo standard error; 0 when it is exact.</param>
public readonly record struct Estimate(double Value, double Error);
