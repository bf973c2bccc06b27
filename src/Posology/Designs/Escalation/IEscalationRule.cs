using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>A phase 1 method. It says where it would go; the design then keeps to the doses that are open.</summary>
internal interface IEscalationRule
{
    /// <summary>A decision to wait, if the method cannot move on the outcomes so far.</summary>
    Decision? Wait(Look look) => look.WaitFor(Outcomes.Toxicity);

    /// <summary>The dose wanted next, at most one above the current one; null if the method finds none safe.</summary>
    int? Next(Look look);

    /// <summary>Doses that the method rules out for the next cohort, whatever else is closed.</summary>
    DoseSet Forbidden(Look look) => DoseSet.None;
}
