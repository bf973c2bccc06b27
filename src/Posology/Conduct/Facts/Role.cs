namespace Posology.Conduct.Facts;

/// <summary>In what capacity a patient joined the trial.</summary>
internal enum Role
{
    /// <summary>In a cohort that the design called for in stage 1.</summary>
    Cohort,

    /// <summary>At a lower dose, while a cohort was being assessed.</summary>
    Backfill,

    /// <summary>In a cohort that the committee ordered.</summary>
    CommitteeCohort,

    /// <summary>In an expansion, or any other enrolment of the design after stage 1.</summary>
    Expansion,

    /// <summary>At a dose that was not open when they joined.</summary>
    OffPlan,
}
