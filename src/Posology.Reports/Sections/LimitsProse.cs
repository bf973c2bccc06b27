using Posology.Configuration;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>A study's doses and limits, in words.</summary>
internal static class LimitsProse
{
    /// <param name="used">The outcomes whose limits matter.</param>
    public static string Of(Protocol protocol, Outcomes used)
    {
        var limits = protocol.Limits;
        string doses = $"{Names.List(protocol.Doses.Select(dose => $"{dose}"))} {protocol.DoseUnit}".TrimEnd();
        string?[] conditions =
        [
            $"a toxicity rate of at most {Percent(limits.MaxToxicity)}",
            used.HasFlag(Outcomes.Response) ? $"a response rate of at least {Percent(limits.MinResponse)}" : null,
            used.HasFlag(Outcomes.Survival)
                ? $"a restricted mean survival time (RMST) of at least {protocol.InWords(limits.MinRmst)}"
                : null,
        ];
        return Sentences(
            $"The trial studies {protocol.DoseCount} doses: {doses}.",
            $"An acceptable dose has {Names.List(conditions.OfType<string>())}.",
            used.HasFlag(Outcomes.Survival)
                ? "The RMST is the mean time that a patient is free of the event within the first "
                    + $"{protocol.InWords(limits.RmstHorizon)}."
                : null,
            protocol.Evaluability.Replaces
                ? "A patient who dies or leaves inside the toxicity window, with no toxicity, is not evaluable and is replaced."
                : null
        );
    }
}
