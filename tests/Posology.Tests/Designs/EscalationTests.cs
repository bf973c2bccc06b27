using Posology.Designs;
using Posology.Designs.Escalation;

namespace Posology.Tests.Designs;

public sealed class EscalationTests
{
    [Fact]
    public void EveryPublishedTableIsMatched() =>
        Assert.All(Oracles.All, oracle =>
            Assert.True(oracle.Gap <= oracle.Allowed, $"{oracle.Name} is off by {oracle.Gap}.")
        );

    [Theory]
    [InlineData("", "", 1)]
    [InlineData("stage1.start_level = 3", "", 3)]
    [InlineData("stage1.start_level = 3", "3TTT", 2)]
    [InlineData("", "1NNN", 2)]
    [InlineData("", "1NNN 2NTN", 2)]
    [InlineData("", "1NNN 2TTN", 1)]
    [InlineData("", "1TTN", 1)]
    [InlineData("", "1NNN 2TTT 1NNN", 1)]
    [InlineData("stage1.method = \"crm\"", "1NNN", 2)]
    [InlineData("stage1.method = \"crm\"", "1NNN 2NNN 3NNN 4NNT", 4)]
    [InlineData("stage1.method = \"blrm\"", "1NNN", 2)]
    [InlineData("stage1.method = \"blrm\"", "1NNN 2TTN", 1)]
    [InlineData("stage1.method = \"boin12\"", "1NNN", 2)]
    [InlineData("stage1.method = \"boin12\"", "1EEE", 1)]
    [InlineData("stage1.method = \"boin12\"", "1ENN 2NNN", 3)]
    [InlineData("kind = \"u-boin\"", "1NNN 2NTN", 1)]
    [InlineData("kind = \"gen-1-2\"", "1NNN 2NTN", 3)]
    [InlineData("kind = \"gen-1-2\"", "1NEN 2TTT", 1)]
    public void TheNextCohortGoesTo(string design, string cohorts, int level)
    {
        var decision = After(StudyOf(design), cohorts);
        Assert.Equal(
            (TrialAction.Treat, level - 1, 3, 1),
            (decision.Action, decision.DoseIndex, decision.PatientsToEnrol, decision.Next.Stage)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("stage1.method = \"blrm\"")]
    [InlineData("kind = \"dfce\"")]
    [InlineData("kind = \"u-boin\"")]
    [InlineData("kind = \"gen-1-2\"")]
    public void AToxicLowestDoseStopsTheTrial(string design) =>
        Assert.Equal(StopReason.NoSafeDose, After(StudyOf(design), "1TTT").Next.StopReason);

    [Fact]
    public void TheToxicityRuleAfterEveryCohortStopsWhatBoinWouldContinue() =>
        Assert.Equal(
            StopReason.NoSafeDose,
            After(StudyOf("stage1.toxicity_rule_every_cohort = true"), "1TTN").Next.StopReason
        );

    [Fact]
    public void ABlankToxicityIsWaitedForAndAnUnevaluablePatientIsReplaced()
    {
        var study = StudyOf();
        var patients = Patients("1NN?");
        var state = study.Decide(TrialState.Start, []).Next;
        Assert.Equal([new AwaitedOutcome(2, Outcomes.Toxicity)], study.Decide(state, patients).Awaited);

        var decision = study.Decide(state, [.. patients[..2], patients[2] with { Lost = Outcomes.Toxicity }]);
        Assert.Equal((TrialAction.Treat, 0, 1), (decision.Action, decision.DoseIndex, decision.PatientsToEnrol));
    }

    // With 1 of 3 toxic and one pending, the published table de-escalates up to an STFT of 0.88.
    [Theory]
    [InlineData("2TN?", 0.87, 0)]
    [InlineData("2TN?", 0.89, 1)]
    [InlineData("2NN?", 0.1, 2)]
    [InlineData("2TT?", 0.1, 0)]
    [InlineData("2N??", 0.9, null)]
    [InlineData("2NN?", null, null)]
    public void TiteBoinUsesTheTimeFollowed(string cohort, double? elapsed, int? dose)
    {
        var study = StudyOf("stage1.method = \"tite-boin\"");
        var decision = study.Decide(
            After(study, "1NNN").Next,
            Patients($"1NNN {cohort}").Select(patient => patient with { Elapsed = elapsed })
        );
        Assert.Equal(
            (dose is null ? TrialAction.Wait : TrialAction.Treat, dose),
            (decision.Action, decision.DoseIndex)
        );
    }

    [Fact]
    public void LookAheadGivesWhatEachOutcomeThenDecides()
    {
        var study = StudyOf();
        var prospects = LookAhead.Of(
            study.Designs[0],
            study.Protocol,
            After(study, "1NNN").Next,
            study.Protocol.Accept(Patients("1NNN 2N")),
            new(Posology.Models.Precision.Full)
        );
        Assert.Equal([2, 1, 0], prospects.Select(prospect => prospect.Decision.DoseIndex));
    }

    [Theory]
    [InlineData("1NNN 2NNN 3NNN", 2)]
    [InlineData("1NNN 2NTNNTN 3TTN", 1)]
    [InlineData("1NNN 2TTNTNN 3NTNNNN", 2)]
    [InlineData("1TTN 2TTN", 0)]
    public void TheIsotonicMtdPoolsViolatorsAndBreaksTiesTowardsTheTarget(string cohorts, int dose)
    {
        var data = new TrialData(Patients(cohorts), 6);
        Assert.Equal(dose, IsotonicMtd.Estimate(data, data.Tried, 0.3));
    }

    // The figures are those of dfcrm's own example, getprior(0.10, 0.25, 3, 6).
    [Fact]
    public void TheCrmTakesAnyHalfWidthBelowItsTarget()
    {
        const string Design = "kind = \"crm\"\ntarget = 0.25\ncrm.guessed_level = 3\ncrm.half_width = ";
        var crm = (Crm)StudyOf(Design + "0.10").BuiltIn(null).Escalation!.Method;
        Assert.Equal([0.011, 0.082, 0.25, 0.464, 0.654, 0.791], crm.Model.Skeleton.Select(rate => Math.Round(rate, 3)));
        Assert.Equal(1, After(StudyOf(Design + "0.2499"), "1NNN").DoseIndex);
        Assert.Throws<InvalidInputException>(() => StudyOf(Design + "0.25"));
    }
}
