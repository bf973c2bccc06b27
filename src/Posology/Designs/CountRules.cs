using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>
/// Tests of each dose on its own counts, judged afresh at every look, as U-BOIN and Gen 1-2 have them.
/// </summary>
internal sealed record CountRules(
    Limits Limits,
    BetaBinomial ToxicityPrior,
    double ToxicityCutoff,
    BetaBinomial ResponsePrior,
    double ResponseCutoff
)
{
    public static CountRules Read(
        SettingsReader cutoffs,
        Limits limits,
        BetaBinomial toxicityPrior,
        double toxicityCutoff,
        BetaBinomial responsePrior
    ) =>
        new(
            limits,
            toxicityPrior,
            cutoffs.Number(
                "toxicity",
                toxicityCutoff,
                Bounds.Probability,
                "Pass over a dose when it is this surely too toxic"
            ),
            responsePrior,
            cutoffs.Number(
                "response",
                0.9,
                Bounds.Probability,
                "Pass over a dose when its response rate is this surely too low"
            )
        );

    public Estimate Overdose(int toxicities, int patients) =>
        ToxicityPrior.Above(Limits.MaxToxicity, toxicities, patients);

    public Estimate LowResponse(int responses, int patients) =>
        ResponsePrior.Below(Limits.MinResponse, responses, patients);

    public Objection[] Objections(SecondOpinion question) =>
        question.ToToxicDoses(ToxicityCutoff, data => dose => Overdose(data[dose])?.Value);

    public void Apply(Look look, bool toxicityClosesHigherDoses)
    {
        var data = look.Data;
        var toxic = look.Check(Rule.Toxicity, ToxicityCutoff, dose => Overdose(data[dose]));
        look.CloseOnly(toxicityClosesHigherDoses ? look.AndAbove(toxic) : toxic, Rule.Toxicity);
        var futile = look.Check(Rule.Response, ResponseCutoff, dose => LowResponse(data[dose]));
        look.CloseOnly(futile, Rule.Response);
    }

    private Estimate? Overdose(in DoseCounts counts) =>
        counts.ToxicityKnown > 0 ? Overdose(counts.Toxicities, counts.ToxicityKnown) : null;

    private Estimate? LowResponse(in DoseCounts counts) =>
        counts.ResponseKnown > 0 ? LowResponse(counts.Responses, counts.ResponseKnown) : null;
}
