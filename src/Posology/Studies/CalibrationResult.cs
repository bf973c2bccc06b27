using Posology.Calibration;
using Posology.Simulation;

namespace Posology.Studies;

/// <summary>What a calibration found.</summary>
public sealed class CalibrationResult
{
    internal CalibrationResult(
        CalibrationOutcome outcome,
        Study? calibrated,
        IReadOnlyList<OperatingCharacteristics> confirmation
    )
    {
        Search = new(outcome);
        Calibrated = calibrated;
        Confirmation = confirmation;
    }

    /// <summary>The candidates, and the winner.</summary>
    public CalibrationSearch Search { get; }

    /// <summary>The study with the winner as its first design; null if there is no winner.</summary>
    public Study? Calibrated { get; }

    /// <summary>
    /// The winner and then the starting design, on patients that the search never saw. Quote these figures.
    /// </summary>
    public IReadOnlyList<OperatingCharacteristics> Confirmation { get; }
}
