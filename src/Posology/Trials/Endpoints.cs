using Posology.Configuration;

namespace Posology.Trials;

/// <summary>What the study calls its four outcomes. </summary>
/// <param name="Toxicity">One event, such as "DLT".</param>
/// <param name="Response">The rate, such as "ORR".</param>
/// <param name="Survival">The time, such as "PFS".</param>
/// <param name="Biomarker">The measurement, such as "ctDNA".</param>
internal sealed record Endpoints(string Toxicity, string Response, string Survival, string Biomarker)
{
    private const int LongestName = 40;

    public static Endpoints Usual { get; } = new("toxicity", "response rate", "survival", "biomarker");

    public string? BiomarkerUnit { get; init; }

    public static Endpoints Read(SettingsReader table)
    {
        return new(
            Name("toxicity", Usual.Toxicity, "Name of a toxicity, such as DLT")!,
            Name("response", Usual.Response, "Name of the response rate, such as ORR")!,
            Name("survival", Usual.Survival, "Name of the time to the event, such as PFS")!,
            Name("biomarker", Usual.Biomarker, "Name of the biomarker, such as ctDNA")!
        )
        {
            BiomarkerUnit = Name("biomarker_unit", null, "Unit of the biomarker"),
        };

        string? Name(string key, string? usual, string help)
        {
            string? name = table.Text(key, usual, help)?.Trim();
            if (name?.Length > LongestName)
                table.Reject(key, Invariant($"it must fit in a chart, so give at most {LongestName} characters"));
            return name is "" ? usual : name;
        }
    }
}
