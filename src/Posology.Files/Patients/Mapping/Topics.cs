using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>The headings under which questions are asked, in their order.</summary>
internal static class Topics
{
    public const string Dose = "Dose";
    public const string Toxicity = "Toxicity";
    public const string Response = "Response";
    public const string Biomarker = "Biomarker";
    public const string Survival = "Survival";
    public const string Dates = "Dates and follow-up";

    public static string[] InOrder { get; } = [Dose, Toxicity, Response, Biomarker, Survival, Dates];

    public static string Of(Field field) =>
        field switch
        {
            Field.Dose or Field.DoseDate => Dose,
            Field.Toxicity or Field.Onset or Field.ToxicityForm or Field.Evaluable => Toxicity,
            Field.Response or Field.ResponseDate => Response,
            Field.Biomarker => Biomarker,
            Field.Time or Field.Event or Field.Censored or Field.End or Field.EventDate => Survival,
            _ => Dates,
        };
}
