using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>The paper's rules (2a) to (2d). Each reports on every dose, and closes those in play that fail.</summary>
/// <param name="LaterElimination">Stage 1's elimination rule, if it goes on after that stage.</param>
internal sealed record Acceptability(
    OutcomeModels Models,
    Cutoffs Cutoffs,
    ActivityRule? Activity,
    Elimination? LaterElimination
)
{
    /// <summary>
    /// Closes for good from the lowest failing dose in <paramref name="judged"/>, and returns every dose that fails
    /// today.
    /// </summary>
    public DoseSet MarginalToxicity(Look look, DoseSet judged)
    {
        var posterior = look.Fits.MarginalToxicity(Models, look.Data);
        var failing = look.Check(Rule.MarginalToxicity, Cutoffs.Toxicity, dose => posterior[dose].Above[0]);
        look.Close(look.AndAbove(failing & judged), Rule.MarginalToxicity);
        return failing;
    }

    public Objection[] MarginalObjections(SecondOpinion question) => question.ToToxicDoses(Cutoffs.Toxicity, data =>
        {
            var posterior = question.Fits.MarginalToxicity(Models, data);
            return dose => posterior[dose].Above[0].Value;
        });

    public Objection[] JointObjections(SecondOpinion question) => question.ToToxicDoses(Cutoffs.Toxicity, data =>
        {
            // The looks of stage 3 fit survival too. It bears on toxicity only through those whose toxicity will never be
            // known, for whom an early death is evidence of one.
            bool hasUnevaluable = data.Evaluable < data.Patients.Length;
            var request = hasUnevaluable ? new(InPlay(question.State)) : FitRequest.WithoutSurvival;
            var posterior = question.Fits.Joint(Models, data, request);
            return dose => posterior.Toxicity[dose].BeyondLimit.Value;
        });

    public JointPosterior FitEarlyOutcomes(Look look) => look.Fits.Joint(Models, look.Data, FitRequest.WithoutSurvival);

    /// <summary>A simulation reads the RMST only of the doses in play, so it works out no other.</summary>
    public JointPosterior FitEverything(Look look)
    {
        var wanted = look.Fits.IsForSimulation ? InPlay(look.State) : look.Protocol.AllDoses;
        return look.Fits.Joint(Models, look.Data, new(wanted));
    }

    /// <summary>The open doses, and any that the step rule may yet give back.</summary>
    public DoseSet InPlay(TrialState state) =>
        Activity is { Permanent: false } ? state.WithClosed(Rule.Activity, DoseSet.None).Open : state.Open;

    public void ToxicityAndResponse(Look look, JointPosterior posterior, DoseSet judged)
    {
        var tooToxic = look.Check(Rule.Toxicity, Cutoffs.Toxicity, dose => posterior.Toxicity[dose].BeyondLimit);
        look.Close(look.AndAbove(tooToxic & judged), Rule.Toxicity);
        var futile = look.Check(Rule.Response, Cutoffs.Response, dose => posterior.Response[dose].BeyondLimit);
        look.Close(futile & judged, Rule.Response);
    }

    public void Survival(Look look, JointPosterior posterior, DoseSet judged)
    {
        var tooShort = look.Check(Rule.Survival, Cutoffs.Survival, dose => posterior.Rmst[dose]?.BeyondLimit);
        look.Close(tooShort & judged, Rule.Survival);
    }
}
