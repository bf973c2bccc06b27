using Posology.Designs;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Studies.Building;

namespace Posology.Tests.Library;

public sealed class BuildingTests
{
    private const string Written = """
        title = "Typed"
        doses = [1, 2, 4]
        dose_unit = "mg"
        time_unit = "weeks"
        strata = ["a", "b"]
        endpoints = { toxicity = "DLT", response = "ORR", survival = "PFS", biomarker = "ctDNA", biomarker_unit = "%" }
        limits = { max_toxicity = 0.25, min_response = 0.15, min_rmst = 11, rmst_horizon = 50 }
        truth = { shape = 1.1, toxicity_hazard_ratio = 1.4, response_hazard_ratio = 0.6, early_event_is_no_response = true }
        random_scenarios.count = 2
        [calendar]
        accrual_rate = 0.7
        toxicity_window = 3
        response_window = 7
        biomarker_window = 2
        dropout_rate = 0.001
        [calibration]
        search.cutoffs.toxicity = [0.5, 0.6]
        limits = { mean_patients = 90, overdosed_patients = 9, overdose_selection_percent = 8, false_selection_percent = 7 }
        [[design]]
        name = "D"
        rules = "robust"
        max_patients = 99
        biomarker_in_models = false
        cutoffs = { biomarker = 0.51, toxicity = 0.62, response = 0.73, survival = 0.84 }
        stage1.method = "tite-boin"
        stage3 = { per_dose = 21, looks = 4 }
        [[design]]
        name = "F"
        kind = "focus"
        max_patients = 88
        biomarker = false
        stage1.method = "i3+3"
        cutoffs.toxicity = 0.66
        stopping = { sure_of_dose = 0.77, sure_of_none = 0.93 }
        [[design]]
        name = "E"
        kind = "mtpi-2"
        target = 0.22
        cohorts = 7
        cohort_size = 2
        titration = true
        backfill = true
        stop_at_dose = 8
        expansion = { doses = 3, per_dose = 17, by = "rmst", survival_cutoff = 0.61, cutoffs = { toxicity = 0.71, response = 0.81 } }
        [[design]]
        name = "U"
        kind = "u-boin"
        [[scenario]]
        name = "works"
        rationale = "Why."
        biomarker_mean = [1, 2, 3]
        toxicity = [0.1, 0.2, 0.4]
        response = [0.2, 0.3, 0.35]
        median = [20, 30, 35]
        [[scenario]]
        name = "futile"
        biomarker_mean = [1, 1, 1]
        toxicity = [0.1, 0.2, 0.4]
        response = [0.05, 0.05, 0.05]
        rmst = [20, 21, 22]
        """;

    private static readonly StudySpec Typed = new()
    {
        Title = "Typed",
        Doses = [1, 2, 4],
        DoseUnit = "mg",
        TimeUnit = TimeUnit.Weeks,
        Endpoints = new()
        {
            Toxicity = "DLT",
            Response = "ORR",
            Survival = "PFS",
            Biomarker = "ctDNA",
            BiomarkerUnit = "%",
        },
        Limits = new()
        {
            MaxToxicity = 0.25,
            MinResponse = 0.15,
            MinRmst = 11,
            RmstHorizon = 50,
        },
        Calendar = new()
        {
            AccrualRate = 0.7,
            ToxicityWindow = 3,
            ResponseWindow = 7,
            BiomarkerWindow = 2,
            DropoutRate = 0.001,
        },
        Truth = new()
        {
            Shape = 1.1,
            ToxicityHazardRatio = 1.4,
            ResponseHazardRatio = 0.6,
            EarlyEventIsNoResponse = true,
        },
        RandomScenarios = 2,
        Calibration = new()
        {
            Search = new Dictionary<string, double[]> { ["cutoffs.toxicity"] = [0.5, 0.6] },
            MaxMeanPatients = 90,
            MaxOverdosedPatients = 9,
            MaxOverdoseSelectionPercent = 8,
            MaxFalseSelectionPercent = 7,
        },
        Designs =
        [
            new DemoSpec("D")
            {
                Rules = RuleSet.Robust,
                MaxPatients = 99,
                UsesBiomarker = false,
                BiomarkerCutoff = 0.51,
                ToxicityCutoff = 0.62,
                ResponseCutoff = 0.73,
                SurvivalCutoff = 0.84,
                Escalation = EscalationMethod.TiteBoin,
                PatientsPerDose = 21,
                More = Settings.Empty.With("stage3.looks", 4),
            },
            new FocusSpec("F")
            {
                MaxPatients = 88,
                UsesBiomarker = false,
                Escalation = EscalationMethod.I3Plus3,
                ToxicityCutoff = 0.66,
                SureOfDose = 0.77,
                SureOfNone = 0.93,
            },
            new EscalationSpec("E", EscalationMethod.Mtpi2)
            {
                Target = 0.22,
                Cohorts = 7,
                CohortSize = 2,
                Titration = true,
                Backfill = true,
                StopAtDose = 8,
                Expansion = new()
                {
                    Doses = 3,
                    PatientsPerDose = 17,
                    By = ExpansionMeasure.Rmst,
                    SurvivalCutoff = 0.61,
                    ToxicityCutoff = 0.71,
                    ResponseCutoff = 0.81,
                },
            },
            new("U") { More = Settings.Empty.With("kind", "u-boin") },
        ],
        Scenarios =
        [
            new("works")
            {
                Rationale = "Why.",
                BiomarkerMean = [1, 2, 3],
                Toxicity = [0.1, 0.2, 0.4],
                Response = [0.2, 0.3, 0.35],
                Median = [20, 30, 35],
            },
            new("futile")
            {
                BiomarkerMean = [1, 1, 1],
                Toxicity = [0.1, 0.2, 0.4],
                Response = [0.05, 0.05, 0.05],
                Rmst = [20, 21, 22],
            },
        ],
        More = Settings.Empty.With("strata", new[] { "a", "b" }),
    };

    [Fact]
    public void EveryPropertyIsTheSettingOfThatMeaning()
    {
        var written = StudyFile.Parse(Written);
        Assert.Equal(Listed(written), Listed(Typed.Build()));
        Assert.Equal(
            written.Source.Get("calibration.search.cutoffs.toxicity"),
            Typed.ToSettings().Get("calibration.search.cutoffs.toxicity")
        );

        static IEnumerable<string> Listed(Study study) =>
            study.ResolvedSettings.Select(setting => $"{setting.Path} = {TomlFile.Literal(setting.Value ?? "")}");
    }

    [Fact]
    public void AWrongPropertyIsNamedAsTheFileNamesIt()
    {
        var wrong = Typed with
        {
            Limits = new() { MaxToxicity = 30 },
            TimeUnit = (TimeUnit)9,
        };
        var named = Assert.Throws<InvalidInputException>(wrong.Build).Problems.Select(problem => problem.Setting);
        Assert.Contains("limits.max_toxicity", named);
        Assert.Contains("time_unit", named);
    }

    [Fact]
    public void ASettingGivenTwiceIsRefused()
    {
        var twice = Typed with { More = Settings.Empty.With("limits.max_toxicity", 0.4) };
        Assert.Equal("limits.max_toxicity", Assert.Throws<InvalidInputException>(twice.Build).Problems[0].Setting);
    }

    [Theory]
    [InlineData("design.4.name", "numbered from 0 to 3")]
    [InlineData("design.-1.name", "numbered from 0 to 3")]
    [InlineData("design.name", "as in design.0.name")]
    [InlineData("sweep.0.setting", "sweep has no items")]
    [InlineData("title.first", "title is a single value")]
    [InlineData("doses.0.amount", "doses.0 is a single value")]
    [InlineData("limits..max_toxicity", "one dot between each")]
    public void APathThatLeadsNowhereIsANamedError(string path, string cause)
    {
        var problem = Assert.Single(
            Assert.Throws<InvalidInputException>(() => Typed.ToSettings().With(path, 1)).Problems
        );
        Assert.Equal(path, problem.Setting);
        Assert.Contains(cause, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AProblemWithNoLineNamesItsTableAndAMisplacedKeyItsPlace()
    {
        var wrong = Typed.ToSettings().With("design.1.max_patients", -1).With("max_toxicity", 0.2);
        string message = Assert.Throws<InvalidInputException>(() => Study.Create(wrong)).Message;
        Assert.Contains("in design.1, max_patients: ", message, StringComparison.Ordinal);
        Assert.Contains("valid key here is 'limits.max_toxicity'", message, StringComparison.Ordinal);
    }

    [Fact]
    public void WhatIsReadFromAStudyCannotChangeIt()
    {
        var study = Typed.Build();
        ((object[])study.Source.Get("doses")!)[0] = 99.0;
        ((object[])study.ResolvedSettings.Single(setting => setting.Path == "doses").Value!)[0] = 99.0;
        Assert.Equal(1.0, study.Source.Get("doses.0"));
        Assert.Equal(1, study.With("title", "Another").Doses[0]);
        Assert.Null(study.Source.Without("design.0").Get("design.3"));
    }

    [Fact]
    public void ADraftListsItsProblemsAndItsSettings()
    {
        var draft = new StudyDraft(Typed.ToSettings().With("design.1.max_patients", -1));
        Assert.Equal("design.1.max_patients", Assert.Single(draft.Problems).Setting);
        Assert.Equal(120.0, draft.ResolvedSettings.Single(setting => setting.Path == "design.1.max_patients").Value);
    }
}
