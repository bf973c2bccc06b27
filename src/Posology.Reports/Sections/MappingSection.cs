using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Reports.Documents;
using Posology.Studies;

namespace Posology.Reports.Sections;

internal static class MappingSection
{
    /// <summary>What a proposed mapping would read from its export, or what still stands in the way.</summary>
    public static IEnumerable<Block> Trial(Export export, Study study, string mapping)
    {
        try
        {
            var table = new ExportReader(export, MappingFile.Apply(study, mapping, "the mapping")).Read(asOf: null);
            var warnings = table.Warnings.Select(warning => new Paragraph(warning.ToString(), Tone.Warning));
            return
            [
                new Heading(2, "What this mapping reads"),
                .. ReceiptSection.Counts(table.Receipt, study.Protocol),
                .. warnings,
                .. ReceiptSection.Sources(table.Receipt),
            ];
        }
        catch (InvalidInputException refusal)
        {
            var problems = refusal.Problems.Select(problem => problem.ToString());
            return
            [
                new Paragraph("As it stands, this mapping does not yet read the export.", Tone.Warning),
                new Bullets([.. problems]),
            ];
        }
    }
}
