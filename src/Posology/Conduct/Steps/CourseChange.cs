using Posology.Trials;

namespace Posology.Conduct.Steps;

/// <summary>What a committee's override asks for.</summary>
/// <param name="Close">Doses to close.</param>
/// <param name="Reopen">Doses to reopen.</param>
/// <param name="Treat">The dose of a cohort that replaces the enrolment under way.</param>
/// <param name="Patients">That cohort's size.</param>
/// <param name="Select">The dose with which the trial ends.</param>
/// <param name="Stop">Whether it ends with none.</param>
internal sealed record CourseChange(DoseSet Close, DoseSet Reopen, int? Treat, int Patients, int? Select, bool Stop);
