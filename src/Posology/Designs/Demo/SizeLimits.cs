using Posology.Configuration;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>
/// Caps on the number of evaluable patients, beyond those on each dose. Each is null if there is none.
/// </summary>
/// <param name="Trial">In all three stages.</param>
/// <param name="Stage2">The paper's N2: more patients in stage 2.</param>
/// <param name="Stage3">The paper's N3: more patients in stage 3.</param>
internal sealed record SizeLimits(int? Trial, int? Stage2, int? Stage3)
{
    private const int Largest = 2 * DesignContext.LargestCount;

    public static SizeLimits Read(SettingsReader design, SettingsReader stage2, SettingsReader stage3) =>
        new(
            Cap(design, "Most patients in the trial"),
            Cap(stage2, "N2: most patients that stage 2 adds"),
            Cap(stage3, "N3: most patients that stage 3 adds")
        );

    /// <summary>How many more patients the stage under way may take.</summary>
    public int Room(TrialState state, TrialData data)
    {
        int? stageCap = state.Stage switch
        {
            2 => Stage2,
            3 => Stage3,
            _ => null,
        };
        int inTrial = Trial - data.Evaluable ?? int.MaxValue;
        int inStage = stageCap is { } cap ? cap + state.AtStageStart.Sum() - data.Evaluable : int.MaxValue;
        return Math.Max(0, Math.Min(inTrial, inStage));
    }

    private static int? Cap(SettingsReader table, string help) =>
        (int?)table.OptionalNumber("max_patients", Bounds.Whole(1, Largest), help);
}
