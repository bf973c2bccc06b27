using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>A phase 1 method. It says where it would go; the design then keeps to the doses that are open.</summary>
internal interface IEscalationRule
{
    /// <summary>As a protocol would name it.</summary>
    string Name { get; }

    /// <summary>The outcomes that it moves on.</summary>
    Outcomes Uses => Outcomes.Toxicity;

    /// <summary>A decision to wait, if the method cannot move on the outcomes so far at these doses.</summary>
    Decision? Wait(Look look, DoseSet doses) => look.WaitFor(Uses, doses);

    /// <summary>
    /// The dose wanted next, at most one above the current one; null if the method finds none to go to.
    /// </summary>
    int? Next(Look look);

    /// <summary>Doses that the method rules out for the next cohort, whatever else is closed.</summary>
    DoseSet Forbidden(Look look) => DoseSet.None;

    /// <summary>What it forbids between its looks, or on data that no look of it has seen.</summary>
    Objection[] Objections(SecondOpinion question);

    /// <summary>Its choice among the tried and open doses when escalation is over; null for none.</summary>
    int? Select(Look look, DoseSet candidates);

    /// <summary>Its own model's estimates of toxicity; null if it has no model.</summary>
    Summary[]? Toxicity(TrialData data, Fits fits, Protocol protocol) => null;
}
