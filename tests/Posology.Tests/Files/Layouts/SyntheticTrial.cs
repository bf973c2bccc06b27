namespace Posology.Tests.Files.Layouts;

/// <summary>A synthetic patient, with all that some export might say of them.</summary>
/// <param name="Planned">The dose that was planned, which a few did not get.</param>
/// <param name="Grade">Their worst grade inside the window. Grade 3 is a toxicity.</param>
/// <param name="Category">Their best response: 0 for PD, 1 for SD, 2 for PR and 3 for CR.</param>
internal sealed record TruePatient(string Id, int Dose, int Planned, int Grade, int Category, double Biomarker)
{
    public required DateOnly Start { get; init; }
    public required (int Days, bool IsEvent) Pfs { get; init; }
    public required (int Days, bool IsEvent) Os { get; init; }

    public bool HasToxicity => Grade >= 3;
    public bool Responds => Category >= 2;
}

/// <summary>One finished trial, which every layout describes.</summary>
internal static class SyntheticTrial
{
    public const double DaysInMonth = 365.25 / 12;

    public static TruePatient[] Patients { get; } = [.. Enumerable.Range(0, 18).Select(Patient)];

    private static TruePatient Patient(int number)
    {
        int dose = number / 6;
        int[] grades = [0, 1, 2, 0, 3, 1, 4];
        int pfs = 45 + 37 * number % 260;
        return new(
            $"S{101 + number}",
            dose,
            number is 4 or 11 ? dose + 1 : dose,
            grades[number % 7],
            number * 5 % 4,
            1.5 + number % 5 + dose
        )
        {
            Start = new DateOnly(2023, 1, 9).AddDays(9 * number),
            Pfs = (pfs, number % 3 != 0),
            Os = (pfs + (number % 3 != 0 ? 50 + 7 * number : 0), number % 6 == 1),
        };
    }
}
