using Posology.Models;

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
}
