using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.PhaseOne;
using Posology.Models;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Studies;

/// <summary>
/// Ways in which a design does not suit the study's own scenarios, known before any trial is simulated.
/// </summary>
internal static class StudyChecks
{
    // In standard deviations within a dose. A trial could hardly see a smaller change.
    private const double VisibleChange = 0.25;
    private const double StrongMediation = 0.5;
    private const double ManyResponders = 0.1;

    public static IEnumerable<string> Of(IEnumerable<Cell> cells)
    {
        Cell[] written = [.. cells.Where(cell => !cell.Scenario.IsRandom)];
        string?[] warnings =
        [
            .. written
                .GroupBy(cell => cell.Design.Name)
                .SelectMany(own => new[] { StepTooHigh([.. own]), Mediated([.. own]), OffTarget([.. own]) }),
            WrongDirection(written),
            MixedAims(cells),
            RespondersDieUnassessed(written),
        ];
        return warnings.OfType<string>();
    }

    /// <summary>"scenario 'a'", or "scenarios 'a' and 'b'".</summary>
    public static string Naming(IEnumerable<Cell> cells)
    {
        string[] names = [.. cells.Select(cell => $"'{cell.Scenario.Name}'").Distinct()];
        return $"{(names.Length == 1 ? "scenario" : "scenarios")} {Some(names)}";
    }

    /// <summary>The true means, in standard deviations, with more meaning more active.</summary>
    private static double[] Activity(Scenario scenario)
    {
        var scale = scenario.Protocol.Biomarker;
        double spread = scenario.Truth.BiomarkerSd / scale.Scale;
        return [.. scenario.Doses.Select(dose => scale.Standardise(dose.BiomarkerMean) / spread)];
    }

    private static string? StepTooHigh(Cell[] cells)
    {
        var closing = Array.FindAll(cells, ClosesEveryOptimalDose);
        if (closing is not [var first, ..])
            return null;
        string moving = first.Scenario.Protocol.Biomarker.Direction == Direction.Higher ? "rising" : "falling";
        return $"In {Naming(closing)} the biomarker goes on {moving} past the optimal dose, "
            + $"so the step rule of design {first.Design.Name} may close that dose: "
            + $"in '{first.Scenario.Name}' it is {Levels(first.Scenario.Optimal)}, "
            + $"and the lowest active one is {Level(first.Scenario.LowestActive)}. "
            + "Set rules = \"robust\" in the design, or cutoffs.biomarker = 1 to turn the rule off.";
    }

    private static bool ClosesEveryOptimalDose(Cell cell)
    {
        var scenario = cell.Scenario;
        bool hasBlindRule =
            cell.Design is ThreeStageDesign { Stages.Rules.Activity: { CanClose: true, SparesResponders: false } };
        if (!hasBlindRule || scenario.Optimal.IsEmpty || scenario.Optimal.Highest >= scenario.LowestActive)
            return false;
        double[] activity = Activity(scenario);
        return activity[scenario.LowestActive..].Max() - activity[scenario.Optimal.Highest] > VisibleChange;
    }

    private static string? Mediated(Cell[] cells)
    {
        var affected = Array.FindAll(cells, cell =>
            TakesMeanPatient(cell.Design) && IsStrong(cell.Scenario.Truth.Mediation)
        );
        if (affected is not [var first, ..])
            return null;
        return $"In {Naming(affected)} the biomarker predicts other outcomes, "
            + $"but design {first.Design.Name} judges a dose by a patient "
            + "with the Emax curve's mean biomarker, which biases its rates and RMST. "
            + "Set model.estimates = \"averaged\", or rules = \"robust\".";

        static bool TakesMeanPatient(Design design) =>
            design
                is ThreeStageDesign { Models.Settings: { UsesBiomarker: true, Estimates: Estimates.AtMeanBiomarker } };

        static bool IsStrong(Mediation mediation) =>
            new[] { mediation.Toxicity, mediation.Response, mediation.Survival }.Max(Math.Abs) >= StrongMediation;
    }

    // The true MTD is the highest dose within the limit, for every design alike. An interval design aims at its target.
    private static string? OffTarget(Cell[] cells)
    {
        var affected = Array.FindAll(cells, cell => NearestTarget(cell) is { } dose && dose != cell.Scenario.Mtd);
        if (affected is not [var first, ..])
            return null;
        return $"In {Naming(affected)} the dose nearest the target of design {first.Design.Name} is not the MTD that "
            + "it is scored on, the highest within the toxicity limit: "
            + $"in '{first.Scenario.Name}' they are {Level(NearestTarget(first))} and {Level(first.Scenario.Mtd)}. "
            + "To score the former, give the scenario's mtd, or change limits.max_toxicity.";

        static int? NearestTarget(Cell cell)
        {
            bool aimsAtTarget =
                cell.Design is PhaseOneDesign { Aim.Dose: RightDose.Mtd, Plan.Method: not ThreePlusThree };
            if (!aimsAtTarget || cell.Scenario is not { StatedMtd: null, Mtd: { } mtd } scenario)
                return null;
            double target = ((PhaseOneDesign)cell.Design).Plan.Boin.Target;
            return scenario.Protocol.AllDoses.Best(dose =>
                (dose == mtd ? 1e-9 : 0) - Math.Abs(scenario.Doses[dose].Toxicity - target)
            );
        }
    }

    public static string? MixedAims(IEnumerable<Cell> cells)
    {
        string[] aims = [.. cells.Select(cell => cell.Design.Aim).Distinct().Select(aim => $"the {aim.InWords}")];
        if (aims.Distinct().Count() < 2)
            return null;
        return $"The designs are scored on different doses, {Some(aims.Distinct())}, "
            + "so their percentages correct cannot be compared. "
            + "To compare them, give each the same scored_on.";
    }

    private static string? WrongDirection(Cell[] cells)
    {
        var falling = Array.FindAll(cells, cell => cell.Design is ThreeStageDesign or FocusDesign && Falls(cell));
        if (falling is not [var first, ..])
            return null;
        bool higherIsActive = first.Scenario.Protocol.Biomarker.Direction == Direction.Higher;
        var (seen, assumed, other) = higherIsActive ? ("falls", "higher", "lower") : ("rises", "lower", "higher");
        return $"In {Naming(falling)} the biomarker {seen} with dose, "
            + $"but the study takes a {assumed} value to mean more activity. "
            + $"If {other} means more, set biomarker.direction = \"{other}\".";

        static bool Falls(Cell cell)
        {
            double[] activity = Activity(cell.Scenario);
            return cell.Design is BuiltInDesign { UsesBiomarker: true } && activity[^1] < activity[0] - VisibleChange;
        }
    }

    private static string? RespondersDieUnassessed(Cell[] cells)
    {
        var affected = Array.FindAll(cells, cell => ShareUnassessed(cell.Scenario) > ManyResponders);
        if (affected.Length == 0)
            return null;
        double most = affected.Max(cell => ShareUnassessed(cell.Scenario));
        return $"In {Naming(affected)} up to {Fixed(100 * most, 0)}% of virtual responders have their event "
            + "before response is assessed, "
            + "which no real patient can. "
            + "Set truth.early_event_is_no_response = true, or false to keep the paper's patients.";
    }

    private static double ShareUnassessed(Scenario scenario)
    {
        var calendar = scenario.Protocol.Calendar;
        if (calendar.AccrualRate is null || scenario.Truth.SettlesEarlyEvents || !scenario.Gives(Outcomes.Survival))
            return 0;
        double responders = scenario.Doses.Sum(dose => dose.Response);
        return scenario.Doses.Sum(dose => dose.RespondersLostBy(calendar.ResponseWindow)) / Math.Max(responders, 1e-9);
    }
}
