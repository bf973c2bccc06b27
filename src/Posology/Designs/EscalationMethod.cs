namespace Posology.Designs;

/// <summary>How each cohort's dose is chosen during escalation.</summary>
public enum EscalationMethod
{
    /// <summary>The Bayesian optimal interval design.</summary>
    Boin,

    /// <summary>BOIN that need not wait for pending patients.</summary>
    TiteBoin,

    /// <summary>The continual reassessment method.</summary>
    Crm,

    /// <summary>The Bayesian logistic model, with overdose control.</summary>
    Blrm,

    /// <summary>BOIN on the utility of toxicity and response.</summary>
    Boin12,

    /// <summary>mTPI-2, which is also the keyboard design.</summary>
    Mtpi2,

    /// <summary>i3+3.</summary>
    I3Plus3,

    /// <summary>The study's own decision table.</summary>
    Table,

    /// <summary>The CRM, weighting pending patients by their follow-up.</summary>
    TiteCrm,

    /// <summary>3+3. It can only be a whole trial.</summary>
    ThreePlusThree,
}
