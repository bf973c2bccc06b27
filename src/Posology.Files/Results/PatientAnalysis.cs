using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Patients;
using Posology.Models;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Results;

/// <summary>A file of patients with its analysis, from which tables, CSV and JSON are made.</summary>
public sealed class PatientAnalysis
{
    /// <summary>Fits a built-in design's models to the patients, and applies its rules to every dose.</summary>
    /// <param name="study">The study for which the patients were read.</param>
    /// <param name="patients">The patients.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="precision">How closely to compute.</param>
    /// <param name="closedDoseIndexes">
    /// Doses that a trial has closed, which cannot be best whatever the data now say.
    /// </param>
    /// <exception cref="InvalidInputException">There are no patients, or no such design.</exception>
    public PatientAnalysis(
        Study study,
        PatientTable patients,
        string? design = null,
        Precision precision = Precision.Full,
        IReadOnlyList<int>? closedDoseIndexes = null
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        ArgumentNullException.ThrowIfNull(patients);
        if (patients.Patients.Count == 0)
        {
            string cause =
                patients.Undosed.Length > 0
                    ? "no patient has a date of first dose, so there are no data yet."
                    : "there are no patients under the header.";
            throw new InvalidInputException(cause, patients.Source);
        }
        if (closedDoseIndexes?.All(study.Protocol.AllDoses.Contains) == false)
            throw new ArgumentOutOfRangeException(nameof(closedDoseIndexes), "The study has no such dose.");

        Study = study;
        Patients = patients;
        Design = study.BuiltIn(design);
        Analysis = new(
            Design,
            study.Protocol.Accept(patients.Patients),
            precision,
            DoseSet.Of(closedDoseIndexes ?? [])
        );
    }

    /// <summary>The study.</summary>
    public Study Study { get; }

    /// <summary>The patients.</summary>
    public PatientTable Patients { get; }

    /// <summary>The figures.</summary>
    public Analysis Analysis { get; }

    internal BuiltInDesign Design { get; }

    /// <summary>What <c>analyze --format csv</c> prints.</summary>
    public string ToCsv() => AnalysisExport.ToCsv(Analysis);

    /// <summary>What <c>analyze --format json</c> prints.</summary>
    public string ToJson() => AnalysisExport.ToJson(Analysis, Design.Name, Patients);
}
