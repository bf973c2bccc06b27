using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Designs.Checks;

/// <summary>Whether the step rule has closed a dose that its patients' outcomes speak for.</summary>
internal static class StepChecks
{
    private const double SurelyEnough = 0.1;
    private const string Reopening =
        "The committee can reopen a dose by an override. "
        + "So that the rule does not close it again, first amend the design to cutoffs.biomarker = 1.";

    /// <summary>For a running trial, whose committee can still reopen any such dose.</summary>
    public static IEnumerable<string> GoodDosesClosed(Evidence evidence, TrialState state) =>
        Warning(evidence, ClosedOnlyByStep(state).Where(dose => LooksGood(evidence, dose, state.Open)), Reopening);

    /// <summary>For an analysis, in which a closure matters only if it changes the best dose.</summary>
    public static IEnumerable<string> BestDoseClosed(Evidence evidence, TrialState state)
    {
        var better = ClosedOnlyByStep(state).Where(dose => Outlasts(evidence, dose, state.Open));
        return Warning(evidence, better.Where(dose => LooksGood(evidence, dose, state.Open)), Settings(evidence));
    }

    private static DoseSet ClosedOnlyByStep(TrialState state) =>
        state.ClosedBy(Rule.Activity) - state.WithClosed(Rule.Activity, DoseSet.None).Closed;

    private static bool Outlasts(Evidence evidence, int dose, DoseSet others)
    {
        var rmst = evidence.Posterior.Rmst;
        return others.Where(other => rmst[other]?.Mean.Value > rmst[dose]?.Mean.Value).IsEmpty;
    }

    private static IEnumerable<string> Warning(Evidence evidence, DoseSet good, string remedy)
    {
        if (good.IsEmpty)
            yield break;

        var counts = good.ToArray()
            .Select(dose => $"{evidence.Data[dose].Responses}/{evidence.Data[dose].ResponseKnown}");
        yield return $"Step rule: it closes {Levels(good)} on the biomarker alone, "
            + $"though responses there are {Some(counts)} "
            + "and survival is no ground for closing. The rule needs a biomarker that levels off, unlike exposure. "
            + remedy;
    }

    private static string Settings(Evidence evidence)
    {
        bool spares = evidence.Design is Demo.ThreeStageDesign { Stages.Rules.Activity.SparesResponders: true };
        string sparing = spares ? "" : "step.spare_responders = true, or ";
        return $"In the design, set {sparing}cutoffs.biomarker = 1 to turn the rule off.";
    }

    /// <summary>It has had enough responses, and either that is sure or it outlasts every open dose.</summary>
    private static bool LooksGood(Evidence evidence, int dose, DoseSet open)
    {
        var posterior = evidence.Posterior;
        var counts = evidence.Data[dose];
        double tooFew = posterior.Response[dose].BeyondLimit.Value;
        bool responds = counts.Responses > 0 && counts.ResponseRate >= evidence.Protocol.Limits.MinResponse;
        bool lasts = (posterior.Rmst[dose]?.BeyondLimit.Value ?? 0) < 0.5;
        return responds && lasts && (tooFew < SurelyEnough || Outlasts(evidence, dose, open));
    }
}
