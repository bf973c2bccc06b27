using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Reports;

/// <summary>A file of patients, as it was read and as a design judges it.</summary>
public static class AnalysisReport
{
    /// <summary>What was observed, the estimates, the rules, and the dose that would be selected.</summary>
    public static Section Tables(PatientAnalysis analysis) =>
        Section.Of(() =>
            Words(analysis).Say(AnalysisSection.Tables(analysis.Design, analysis.Analysis, analysis.Patients.Patients))
        );

    /// <summary>Charts of the fitted models against the data.</summary>
    public static Section Figures(PatientAnalysis analysis) =>
        Section.Of(() =>
            Words(analysis).Say(AnalysisSection.Figures(analysis.Design, analysis.Analysis, analysis.Patients.Patients))
        );

    /// <summary>What was read from which file and column, to be checked against the source.</summary>
    public static Section Receipt(PatientAnalysis analysis) =>
        Section.Of(() => ReceiptSection.Blocks(analysis.Patients.Receipt, analysis.Study.Protocol));

    /// <summary>Reasons to doubt the figures, in the study's own words.</summary>
    public static IReadOnlyList<string> Warnings(PatientAnalysis analysis) =>
        Section.Sentences(() => analysis.Analysis.Warnings.Select(Words(analysis).Say));

    /// <summary>What a mapping would read from an export, or what still stands in the way.</summary>
    public static Section TryMapping(Export export, Study study, string mapping) =>
        Section.Of(() => MappingSection.Trial(export, study, mapping));

    private static Vocabulary Words(PatientAnalysis analysis) => Vocabulary.Of(analysis.Study);
}
