namespace Posology.Conduct.Safety;

/// <summary>
/// All that those who enrol may know of a trial. It has no count, outcome or dose, so nothing that is worded from it can
/// give one away.
/// </summary>
/// <param name="IsOpen">Whether a patient can be assigned.</param>
/// <param name="HasEnded">Whether the trial is over.</param>
/// <param name="DoNotDose">The patients who are waiting for a dose that they must not have.</param>
/// <param name="Strata">The study's strata.</param>
internal sealed record EnrollersView(bool IsOpen, bool HasEnded, string[] DoNotDose, IReadOnlyList<string> Strata)
{
    public static EnrollersView Of(TrialPosition position, Standing standing) =>
        new(
            standing.Decision.PatientsToEnrol > 0 || standing.Decision.BackfillDose is not null,
            position.HasEnded,
            // The order of the bars would group patients by their dose.
            [.. standing.Barred.Select(barred => barred.Patient).Order(PatientIds.Comparer)],
            position.Rules.Strata
        );
}
