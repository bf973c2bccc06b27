using Posology.Configuration;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>
/// Reads patients from CSV, TSV, xlsx, SAS transport or Dataset-JSON, as the study's <c>[patients]</c> table describes.
/// </summary>
public static class PatientFile
{
    /// <summary>Reads a patient file, or a folder of them.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="study">The study that the patients are in.</param>
    /// <param name="asOf">The date of the data, from which each patient's time on trial is counted.</param>
    /// <exception cref="InvalidInputException">
    /// It cannot be read, or some cell is wrong or ambiguous. Every cause is listed.
    /// </exception>
    public static PatientTable Load(string path, Study study, DateOnly? asOf = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        return new ExportReader(Export.At(path), study).Read(asOf);
    }

    /// <summary>Reads an export for one design, which may need fewer outcomes than the study's others.</summary>
    /// <param name="export">The files.</param>
    /// <param name="study">The study that the patients are in.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="asOf">The date of the data.</param>
    /// <exception cref="InvalidInputException">
    /// It cannot be read, or some cell is wrong or ambiguous. Every cause is listed.
    /// </exception>
    public static PatientTable Read(Export export, Study study, string? design = null, DateOnly? asOf = null)
    {
        ArgumentNullException.ThrowIfNull(export);
        ArgumentNullException.ThrowIfNull(study);
        return new ExportReader(export, study, study.Find(design)).Read(asOf);
    }

    /// <summary>
    /// Proposes a <c>[patients]</c> table for an export. What the export does not settle is asked in a comment that starts with "Decide".
    /// </summary>
    /// <exception cref="InvalidInputException">No table seems to have both an identifier and a dose.</exception>
    public static string ProposeMapping(Export export, Study study)
    {
        return MappingInterview.Propose(export, study).TextWithDose();
    }

    /// <summary>The study with a file's <c>[patients]</c> table in place of its own.</summary>
    /// <exception cref="InvalidInputException">The file has no such table, or a wrong one.</exception>
    public static Study WithMapping(Study study, TomlFile mapping)
    {
        ArgumentNullException.ThrowIfNull(study);
        ArgumentNullException.ThrowIfNull(mapping);
        return MappingFile.Apply(study, mapping.Text, mapping.Name);
    }

    /// <summary>Patients as CSV in the standard layout, numbered P001 onwards. It reads back exactly.</summary>
    public static string ToCsv(IReadOnlyList<Patient> patients, Study study)
    {
        ArgumentNullException.ThrowIfNull(patients);
        ArgumentNullException.ThrowIfNull(study);
        return SnapshotWriter.Write(patients, study);
    }

    internal static PatientTable Read(byte[] bytes, string name, Study study, DateOnly? asOf = null) =>
        new ExportReader(Export.Of(bytes, name), study).Read(asOf);
}
