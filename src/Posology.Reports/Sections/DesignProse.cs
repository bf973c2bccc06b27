using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Focus;
using Posology.Designs.GenOneTwo;
using Posology.Designs.PhaseOne;
using Posology.Designs.UBoin;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>A design in the prose of a protocol, written from its actual settings.</summary>
internal static class DesignProse
{
    public static IEnumerable<Block> Blocks(BuiltInDesign design)
    {
        var (paragraphs, stages) = design switch
        {
            ThreeStageDesign staged => (ThreeStageProse.Paragraphs(staged), ThreeStageProse.Stages(staged)),
            FocusDesign focus => (FocusProse.Paragraphs(focus), FocusProse.Stages(focus)),
            PhaseOneDesign phaseOne => (PhaseOneProse.Paragraphs(phaseOne), PhaseOneProse.Stages(phaseOne)),
            UBoinDesign uBoin => Describe(uBoin),
            _ => Describe((GenOneTwoDesign)design),
        };
        var words = Vocabulary.Of(design.Models.Protocol);
        return
        [
            .. paragraphs.Select(text => new Paragraph(text)),
            new Figure(
                $"The stages of {design.Name}. The trial stops with no selection whenever no dose is left.",
                [Schema.Draw([.. stages.Select(stage => (stage.Item1, Array.ConvertAll(stage.Item2, words.Say)))])]
            ),
        ];
    }

    /// <summary>Its stages and its size.</summary>
    public static IEnumerable<Block> Summary(BuiltInDesign design)
    {
        var stages = Blocks(design).OfType<Figure>().Single();
        string size =
            $"At most {Count(design.MostPatients, "evaluable patient")}, and {design.MostPerDose} at one dose.";
        return [stages with { Caption = $"{size} A choice is correct if it is the {design.Aim.InWords}." }];
    }

    /// <summary>What a reader might not expect of a design, or of its figures.</summary>
    public static IEnumerable<string> Cautions(BuiltInDesign design) =>
        design switch
        {
            DemoDesign { Entry: Stage2Entry.AnySafe } =>
            [
                $"Design {design.Name} admits to stage 2 any dose that the marginal model passes, "
                    + "as the paper's tables did. "
                    + "It can skip untried doses and return to eliminated ones, which the standard rules never do.",
            ],
            FocusDesign { Choice.Prefers: Preference.Lowest } =>
            [
                $"Design {design.Name} seeks the lowest nearly best dose, "
                    + "so read how often the lowest optimal dose is selected. "
                    + "In a written scenario only doses within 1% of the best are optimal, unless it lists its own.",
            ],
            UBoinDesign { AllowsUntried: true } =>
            [
                $"Design {design.Name} may allocate to untried doses, so it can go past a dose that is too toxic.",
            ],
            { Backfills: true, Models.Protocol.Calendar.AccrualRate: null } =>
            [
                $"Design {design.Name} backfills while it waits, "
                    + "but without calendar time a simulated trial never waits. Set accrual_rate under [calendar].",
            ],
            _ => [],
        };

    public static string Utilities(Utility utility) =>
        $"100 for response alone, {Plain(utility.Both)} for response with toxicity, "
        + $"{Plain(utility.Neither)} for neither and 0 for toxicity alone";

    public static string Tests(CountRules rules) =>
        $"its own counts give a probability above {Plain(rules.ToxicityCutoff)} that its toxicity rate exceeds "
        + $"{Plain(rules.Limits.MaxToxicity)}, or above {Plain(rules.ResponseCutoff)} that its response rate is "
        + $"below {Plain(rules.Limits.MinResponse)}";

    private static (IEnumerable<string>, (string, string[])[]) Describe(UBoinDesign design)
    {
        string allocation = design.Allocation switch
        {
            UBoinAllocation.Winner => "to the admissible dose with the highest mean utility",
            UBoinAllocation.Proportional => "at random among the admissible doses, in proportion to mean utility",
            _ => "at random among the admissible doses, with equal probability",
        };
        string among = design.AllowsUntried ? ", tried or not" : ", among those tried";
        return (
            [
                "This is the U-BOIN design of Zhou, Lee and Yuan. It uses toxicity and response, "
                    + $"and enrols at most {Count(design.Patients, "patient")} in cohorts of {design.CohortSize}.",
                $"Stage 1 starts at level {design.StartDose + 1} and targets a toxicity rate of "
                    + $"{Plain(design.Boin.Target)}. "
                    + $"{EscalationProse.BoinMoves(design.Boin)} {EscalationProse.Eliminates(design.Elimination)} "
                    + $"The stage ends when a dose has {Count(design.Stage1PerDose, "patient")}.",
                $"In stage 2 a dose is inadmissible when {Tests(design.Rules)}. If the rate at the highest dose tried "
                    + $"is at most {Fixed(design.Boin.EscalateAt, 3)}, the next level is explored. "
                    + $"Otherwise patients go {allocation}{among}. The utilities are {Utilities(design.Utility)}.",
                $"The trial ends at {design.Patients} patients, or when a dose has {design.PerDose}. "
                    + "It selects the tried, admissible dose with the highest posterior mean utility.",
            ],
            [
                ("Stage 1: escalate", ["BOIN on toxicity", $"Until a dose has {design.Stage1PerDose}"]),
                (
                    "Stage 2: allocate",
                    ["By the utility of toxicity and response", $"Up to {design.Patients} patients in all"]
                ),
                ("Select", ["The highest mean utility among admissible doses"]),
            ]
        );
    }

    private static (IEnumerable<string>, (string, string[])[]) Describe(GenOneTwoDesign design) =>
        (
            [
                "This is the generalized phase 1-2 design of Thall, Zang and Yuan. "
                    + $"It enrols at most {Count(design.MostPatients, "patient")}. Progression, "
                    + $"stable disease and response have utilities {Names.List(design.Utilities[..3].Select(Plain))} "
                    + $"without toxicity, and {Names.List(design.Utilities[3..].Select(Plain))} with it. A dose is "
                    + $"unacceptable when {Tests(design.Rules)}; an unsafe dose takes all higher ones with it.",
                $"Stage 1 treats {Count(design.Stage1Cohorts, "cohort")} of {design.CohortSize} from level "
                    + $"{design.StartDose + 1}. "
                    + "It escalates while the highest dose tried is safe, and otherwise uses the "
                    + "acceptable dose with the highest mean utility. "
                    + $"Stage 2 randomises {Count(design.Stage2Cohorts, "cohort")} among the acceptable doses, "
                    + $"in proportion to mean utility to the power {Plain(design.Power)}.",
                $"Doses with at least {Plain(design.CandidateShare)} times the best utility are brought up to "
                    + $"{Count(design.PerDose, "patient")} in stage 3. Long-term success is survival to "
                    + $"{design.Models.Protocol.InWords(design.Success.Time)} without early progression, "
                    + "under a Weibull regression. "
                    + "The trial selects the safe dose with the highest mean probability of it, "
                    + $"passing over any for which that probability is below {Plain(design.Success.Limit)} with "
                    + $"certainty above {Plain(design.SuccessCutoff)}.",
            ],
            [
                (
                    "Stage 1: escalate",
                    [$"{Count(design.Stage1Cohorts, "cohort")} of {design.CohortSize}", "Toxicity and response"]
                ),
                ("Stage 2: randomise", [$"{Count(design.Stage2Cohorts, "cohort")}, adaptively by utility"]),
                ("Stage 3: expand", [$"Candidates up to {design.PerDose} each", "Select on long-term success"]),
            ]
        );
}
