using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>A design that a study file can name. It can also judge a file of patients with no trial history.</summary>
internal abstract class BuiltInDesign(string name, OutcomeModels models) : Design(name)
{
    public OutcomeModels Models { get; } = models;

    /// <summary>The most evaluable patients that one dose can get.</summary>
    public abstract int MostPerDose { get; }

    /// <summary>The most evaluable patients in a trial.</summary>
    public abstract int MostPatients { get; }

    /// <summary>Applies every acceptability rule to every dose, and returns the dose that the final look would select.</summary>
    public abstract int? Assess(Look look);

    /// <summary>The rule on each dose's own toxicity count in stage 1, if the design has one.</summary>
    public virtual Elimination? Elimination => null;

    // Late or misdosed patients can eliminate a dose while its cohort is still filling.
    private protected override bool MustInterrupt(TrialState state, TrialData data) =>
        state.Stage == 1 && Elimination?.Failing(data).Lowest <= state.CurrentDoseIndex;
}
