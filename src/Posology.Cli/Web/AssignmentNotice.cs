using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>
/// How a page gives a dose. A repeat must not look like a new assignment: 107 typed in place of 108 would give the new
/// patient an old dose.
/// </summary>
internal static class AssignmentNotice
{
    /// <param name="dose">Such as "level 2 (20 mg)".</param>
    public static Section Of(string patient, string dose, bool isRepeat)
    {
        if (!isRepeat)
            return Section.Lead($"{patient} is assigned to {dose}.");
        return Section.Join(
            Section.Warning(
                $"This is a repeat: {patient} had already been assigned, so nothing new was drawn. "
                    + "If you meant a new patient, check the identifier and assign them."
            ),
            Section.Text($"The earlier assignment of {patient} was to {dose}.")
        );
    }
}
