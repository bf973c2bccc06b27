using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>A cohort still to be assessed, and what follows from each count of its toxicities.</summary>
internal sealed record DosePaths(int Dose, IReadOnlyList<(Prospect Prospect, DosePaths? Then)> Branches)
{
    public int Leaves => Branches.Sum(branch => branch.Then?.Leaves ?? 1);
    public int Depth => 1 + Branches.Max(branch => branch.Then?.Depth ?? 0);

    public static DosePaths? FromStart(BuiltInDesign design, int cohorts)
    {
        var protocol = design.Models.Protocol;
        var fits = new Fits(Precision.Full);
        var nobody = protocol.Accept([]);
        return From(design, design.Decide(protocol, TrialState.Start, nobody, fits).Next, nobody, fits, cohorts);
    }

    /// <summary>Null unless a cohort of stage 1 is under way.</summary>
    public static DosePaths? From(BuiltInDesign design, TrialState state, TrialData data, Fits fits, int cohorts)
    {
        var prospects = cohorts > 0 ? LookAhead.Of(design, design.Models.Protocol, state, data, fits) : [];
        if (prospects.Count == 0)
            return null;

        return new(state.CurrentDoseIndex, [.. prospects.Select(prospect => (prospect, After(prospect)))]);

        DosePaths? After(Prospect prospect) =>
            prospect.Decision.Action == TrialAction.Treat
                ? From(
                    design,
                    prospect.Decision.Next,
                    data.Supposing(prospect.Patients, state.CurrentDoseIndex),
                    fits,
                    cohorts - 1
                )
                : null;
    }
}
