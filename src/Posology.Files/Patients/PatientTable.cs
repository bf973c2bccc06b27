using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>The patients of one file, in the file's order.</summary>
public sealed class PatientTable
{
    internal PatientTable(StoredPatient[] rows, IReadOnlyList<InputProblem> warnings, DateOnly? asOf, Receipt receipt)
    {
        Receipt = receipt;
        Rows = rows;
        Ids = Array.ConvertAll(rows, row => row.Id);
        Patients = Array.ConvertAll(rows, row => row.ToPatient());
        Warnings = warnings;
        AsOf = asOf;
    }

    /// <summary>Each patient's identifier.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>What is known of each patient.</summary>
    public IReadOnlyList<Patient> Patients { get; }

    /// <summary>Things that were read but deserve a look.</summary>
    public IReadOnlyList<InputProblem> Warnings { get; }

    /// <summary>The date of the data: the one given, else the latest in the file; null if there is neither.</summary>
    public DateOnly? AsOf { get; }

    /// <summary>The patients as a trial record keeps them.</summary>
    internal StoredPatient[] Rows { get; }

    /// <summary>Those who are listed but have had no first dose. They are not among the patients.</summary>
    internal StoredPatient[] Undosed { get; init; } = [];

    /// <summary>For each warning, a key for each case of it.</summary>
    internal string[][] WarningFacts { get; init; } = [];

    internal Receipt Receipt { get; }

    /// <summary>The export, as the user named it.</summary>
    internal string Source { get; init; } = "";

    /// <summary>Whether the file gave doses by their level numbers.</summary>
    internal bool GivesLevels { get; init; }

    /// <summary>Whether the times on trial were counted to the file's latest date, for want of the date of the data.</summary>
    internal bool IsElapsedInferred { get; init; }
}
