using Posology.Designs;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Tests.Library;

public sealed class OwnRulesTests
{
    private static readonly SimulationOptions Few = new() { Trials = 40 };
    private static readonly double[] ThreeDoses = [1, 2, 3];

    // BOIN's published boundaries for a target of 0.3 (Liu and Yuan, 2015).
    [Theory]
    [InlineData("kind = \"boin\"")]
    [InlineData("kind = \"demo\"")]
    [InlineData("kind = \"focus\"")]
    public void BoinWrittenByHandIsBoin(string kind)
    {
        var results = Run(Base(kind), new() { Escalation = ByHand, Selection = (_, chosen) => chosen });
        Assert.Equal(results[0].MeanPatientsByDose, results[1].MeanPatientsByDose);
        Assert.Equal(results[0].SelectedPercent, results[1].SelectedPercent);

        static DoseMove ByHand(Look look)
        {
            var here = look.Patients.Where(patient => patient.DoseIndex == look.State.CurrentDoseIndex);
            return here.Average(patient => patient.Toxicity == true ? 1.0 : 0) switch
            {
                <= 0.2365 => DoseMove.Up,
                >= 0.3585 => DoseMove.Down,
                _ => DoseMove.Stay,
            };
        }
    }

    [Fact]
    public void ARuleThatAlwaysEscalatesIsStillKeptFromEliminatedDoses()
    {
        var study = Base("kind = \"boin\"").WithVariant("rash", "base", new() { Escalation = _ => DoseMove.Up });
        var state = study.Decide(TrialState.Start, [], "rash").Next;
        List<int?> doses = [];
        foreach (string cohorts in new[] { "1NNN", "1NNN 2NNT", "1NNN 2NNT 3TTT" })
        {
            var decision = study.Decide(state, Patients(cohorts), "rash");
            doses.Add(decision.DoseIndex);
            state = decision.Next;
        }

        Assert.Equal([1, 2, 1], doses);
    }

    [Theory]
    [InlineData("kind = \"3+3\"")]
    [InlineData("kind = \"boin\"\nexpansion.doses = 2")]
    [InlineData("kind = \"demo\"")]
    [InlineData("kind = \"focus\"")]
    [InlineData("kind = \"u-boin\"")]
    [InlineData("kind = \"gen-1-2\"")]
    public void ASelectionRuleHasTheLastWordAndChangesNothingElse(string kind)
    {
        var results = Run(Base(kind), new() { Selection = (_, _) => null });
        Assert.True(results[0].NoSelectionPercent.Value < 100);
        Assert.Equal(100, results[1].NoSelectionPercent.Value);
        Assert.Equal(results[0].MeanPatientsByDose, results[1].MeanPatientsByDose);
    }

    [Fact]
    public void ASelectionRuleCannotChooseAClosedOrUntriedDose()
    {
        var study = Base("kind = \"boin\"").WithVariant("top", "base", new() { Selection = (_, _) => 2 });
        Assert.Equal(2, study.Analyze(Patients("1NNN 2NNT 3NTT"), "top").BestDoseIndex);
        Assert.Throws<InvalidOperationException>(() => study.Analyze(Patients("1NNN 2NNN 3TTT"), "top"));
        Assert.Throws<InvalidOperationException>(() => study.Analyze(Patients("1NNN 2NNN"), "top"));
    }

    [Fact]
    public void ALookHasThePosteriorThatAnAnalysisShows()
    {
        var watcher = new Watcher();
        var study = Base("kind = \"demo\"").WithDesign(watcher);
        Patient[] patients =
        [
            .. Patients("1NNN 2NTN 3TNT")
                .Select((patient, k) => patient with { Biomarker = k, Response = k > 4, Time = 1 + k, Event = true }),
        ];
        study.Decide(TrialState.Start, patients, watcher.Name);
        Assert.Equal(
            study
                .Analyze(patients)
                .Doses.Select(dose => (dose.BiomarkerMean, dose.OverdoseProbability, dose.ResponseMean, dose.RmstMean)),
            watcher.Seen.Select(dose =>
                (dose.BiomarkerMean, dose.OverdoseProbability, dose.ResponseMean, dose.RmstMean)
            )
        );
    }

    [Fact]
    public void WhatCannotBeStoredOrSummedIsRefused()
    {
        var study = Base("kind = \"boin\"").WithVariant("own", "base", new() { Selection = (_, chosen) => chosen });
        var own = Few with { Designs = ["own"] };
        Assert.Throws<InvalidInputException>(() => StudyRun.Simulation(study));
        Assert.Throws<InvalidInputException>(() => study.Calibrate(own, cancellationToken: Token));
        Assert.Throws<InvalidInputException>(() => study.Simulate(own with { Exact = true }, cancellationToken: Token));
        Assert.Throws<InvalidInputException>(() =>
            Base("kind = \"crm\"").WithVariant("own", "base", new() { Escalation = _ => DoseMove.Up })
        );
    }

    [Fact]
    public void AnOwnDesignIsScoredOnADoseThatTheScenariosDefine()
    {
        var ofToxicity = StudyFile.Parse(
            "doses = [1, 2]\n[[design]]\nkind = \"boin\"\n[[scenario]]\ntoxicity = [0.1, 0.9]"
        );
        Assert.Equal((RightDose.Mtd, 100), Score(ofToxicity, new Picker()));
        Assert.Equal((RightDose.Optimal, 0), Score(Base("kind = \"boin\""), new Picker()));
        Assert.Equal((RightDose.Mtd, 100), Score(Base("").With("limits.max_toxicity", 0.1), new Picker(RightDose.Mtd)));

        var refusal = Assert.Throws<InvalidInputException>(() => ofToxicity.WithDesign(new Picker(RightDose.Obd)));
        Assert.Contains("needs response", refusal.Message, StringComparison.Ordinal);
        var demo = Base("").Designs[0];
        var threeDoses = ofToxicity
            .Source.With("doses", ThreeDoses)
            .With("scenario.0.toxicity", ThreeDoses.Select(dose => dose / 10));
        Assert.Throws<InvalidInputException>(() => Study.Create(threeDoses).WithDesign(demo));

        static (RightDose, double) Score(Study study, Design own)
        {
            var result = study.WithDesign(own).Simulate(Few, cancellationToken: Token)[1];
            return (result.ScoredOn, result.CorrectPercent.Value);
        }
    }

    [Fact]
    public void AChangedStudyKeepsWhatAProgramAddedAndRebuildsItsVariants()
    {
        var study = Base("kind = \"boin\"").WithDesign(new Picker()).WithVariant("own", "base", new());
        var results = study.With("design.0.cohorts", 1).Simulate(Few, cancellationToken: Token);
        Assert.Equal(["base", "picker", "own"], results.Select(result => result.Design));
        Assert.Equal(3, results[2].MeanPatients.Value);
    }

    // The MTD is level 3, and the only optimal dose is level 1.
    [Fact]
    public void TheLowestOptimalDoseIsTheSameWhateverADesignIsScoredOn()
    {
        var study = Base("kind = \"boin\"").With("scenario.0.toxicity.2", 0.25).With("scenario.0.rmst.0", 9);
        var result = study.Simulate(Few, cancellationToken: Token)[0];
        Assert.Equal(result.SelectedPercent[2], result.CorrectPercent);
        Assert.Equal(result.SelectedPercent[0], result.LowestOptimalPercent);
        Assert.NotEqual(result.CorrectPercent, result.LowestOptimalPercent);
    }

    private static Study Base(string kind) =>
        StudyFile.Parse(
            $"""
            doses = [1, 2, 3]
            [[design]]
            name = "base"
            {kind}
            [[scenario]]
            biomarker_mean = [1, 4, 5]
            toxicity = [0.05, 0.2, 0.45]
            response = [0.3, 0.5, 0.5]
            rmst = [6, 8, 7]
            """
        );

    private static IReadOnlyList<Posology.Simulation.OperatingCharacteristics> Run(Study study, DesignParts parts) =>
        study.WithVariant("own", "base", parts).Simulate(Few, cancellationToken: Token);

    private sealed class Picker : Design
    {
        public Picker()
            : base("picker") { }

        public Picker(RightDose scoredOn)
            : base("picker", scoredOn) { }

        protected override Decision Evaluate(Look look) => look.Patients.Count == 0 ? look.Treat(0, 1) : look.Select(0);
    }

    private sealed class Watcher() : Design("watcher")
    {
        public IReadOnlyList<DosePosterior> Seen { get; private set; } = [];

        protected override Decision Evaluate(Look look)
        {
            Seen = look.Posterior();
            return look.Stop(StopReason.Committee);
        }
    }
}
