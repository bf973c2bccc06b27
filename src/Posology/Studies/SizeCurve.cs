using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.GenOneTwo;
using Posology.Designs.PhaseOne;
using Posology.Designs.UBoin;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Studies;

/// <summary>A design at one size, with its means over the scenarios.</summary>
/// <param name="Change">The settings that give it that size; empty for the design as it stands.</param>
internal sealed record SizePoint(string Change, int MostPatients, double MeanPatients, Estimate CorrectPercent);

/// <summary>A design's accuracy when it is made smaller or larger, and nothing else is changed.</summary>
internal sealed record SizeCurve(string Design, IReadOnlyList<SizePoint> Points)
{
    private static readonly double[] Factors = [0.5, 0.75, 1, 1.5, 2];

    /// <param name="trials">For each scenario. Every size meets the same virtual patients.</param>
    public static SizeCurve Of(
        SimulationPlan plan,
        BuiltInDesign design,
        IReadOnlyList<Scenario> scenarios,
        int trials,
        TrialLedger ledger
    )
    {
        var sizes = Factors
            .Select(factor => Resized(plan.Study, design, factor))
            .OfType<(string Change, BuiltInDesign Design)>()
            .DistinctBy(size => size.Change)
            .ToList();
        Cell[] cells = [.. from size in sizes from scenario in scenarios select new Cell("", size.Design, scenario)];
        var tallies = ledger.Complete(
            new($"other sizes of {design.Name}", [.. cells.Index()], plan.Seed, new(0, trials))
        );
        var points = sizes.Zip(tallies.Chunk(scenarios.Count), (size, own) => Point(size.Change, size.Design, own));
        return new(design.Name, [.. points]);

        SizePoint Point(string change, BuiltInDesign resized, Tally[] own)
        {
            var tallyOf = scenarios.Zip(own).ToDictionary();
            var correct = new ScenarioGroup("", scenarios).Mean(scenario => tallyOf[scenario].Mean(Measure.Correct));
            double patients = own.Average(tally => tally.Mean(Measure.Patients).Value);
            return new(change, resized.MostPatients, patients, correct.Times(100));
        }
    }

    /// <summary>Null if the design cannot have that size.</summary>
    private static (string, BuiltInDesign)? Resized(Study study, BuiltInDesign design, double factor)
    {
        var changes = SizeSettings(design)
            .Select(setting => (setting.Path, Was: setting.Value, Now: (int)Math.Ceiling(factor * setting.Value)))
            .Where(setting => setting.Now != setting.Was)
            .ToList();
        if (changes.Count == 0)
            return ("", design);

        var log = new SettingsLog();
        var table = changes.Aggregate(study.TableOf(design), (changed, setting) =>
            changed.With(setting.Path, setting.Now)
        );
        var resized = study.Content.Kinds.Read(log.Open(table));
        string inWords = string.Join(", ", changes.Select(setting => Invariant($"{setting.Path} = {setting.Now}")));
        return resized is null || log.HasProblems ? null : (inWords, resized);
    }

    private static (string Path, int Value)[] SizeSettings(BuiltInDesign design) =>
        design switch
        {
            ThreeStageDesign { Stages.Sizes: ({ } cap, _, _) } staged =>
            [
                ("stage3.per_dose", staged.Stages.Optimisation.PerDose),
                ("max_patients", cap),
            ],
            ThreeStageDesign staged => [("stage3.per_dose", staged.Stages.Optimisation.PerDose)],
            FocusDesign focus =>
            [
                ("max_patients", focus.MostPatients),
                ("stopping.min_patients", focus.Stopping.Patients),
            ],
            UBoinDesign uBoin => [("patients", uBoin.Patients), ("per_dose", uBoin.PerDose)],
            GenOneTwoDesign gen => [("stage2_cohorts", gen.Stage2Cohorts), ("per_dose", gen.PerDose)],
            PhaseOneDesign { Expansion: { } expansion } => [("expansion.per_dose", expansion.PerDose)],
            PhaseOneDesign { Plan.Method: not ThreePlusThree } phaseOne => [("cohorts", phaseOne.Plan.Cohorts)],
            _ => [],
        };
}
