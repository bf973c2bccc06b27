using Posology.Files.Results;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>The validation page's section on the designs that most trials use today.</summary>
internal static class PracticePage
{
    public const string Heading = "## Today's practice";

    // The comparators' cutoffs were chosen on other seeds.
    private const long Seed = 11;
    private const int PaperTrials = 1000;
    private const int OracleTrials = 100_000;

    public static string Write()
    {
        var random = Repository.Study("examples/practice.toml");
        var paper = Study.Create(
            Repository
                .Study("examples/paper.toml")
                .Source.With("calendar.accrual_rate", 3)
                .Overlay("design", random.Source.Find("design")!)
        );
        var onRandom = Run(random, random.Content.Trials);
        var onPaper = Run(paper, PaperTrials);
        var groups = ScenarioGroup.OfRandom(random.Content.Scenarios).ToList();
        var ten = new ScenarioGroup("The paper's ten", paper.Content.Scenarios);
        string againstSources = Markdown.Table(["Check", "Rows", "Largest gap", "Allowed"], Checks());
        string winners = Markdown.Table(
            ["Scenarios", "Most often correct", "Fewest overdosed", "Fewest patients", "Fewest months"],
            [.. groups.Select(group => Winners(onRandom, group)), Winners(onPaper, ten)]
        );
        return $"""
            {Heading}

            ### Against their sources

            Simulated rows have {OracleTrials:N0} trials. Selections are in points, and `validation/data/README.md` gives each source.

            {againstSources}

            ### Who wins where

            [examples/practice.toml](../examples/practice.toml) gives every design about 75 patients at 3 a month, and scores all on the optimal dose:
            the longest RMST within the limits, or none. That is DEMO's and Focus's own aim, and four of the comparators never see survival.
            Standard errors are in brackets.

            {Table(onRandom, groups[0])}

            In the paper's ten scenarios, at the same accrual and {PaperTrials} trials each:

            {Table(onPaper, ten)}

            The design that does best on each measure:

            {winners}

            """;
    }

    private static IEnumerable<string[]> Checks()
    {
        Oracle[] backfill = [.. EscalationOracles.Backfill(OracleTrials)];
        Oracle[] boin12 = [.. EscalationOracles.Boin12(OracleTrials)];
        return
        [
            Check("Decision tables of BOIN, mTPI-2 and i3+3", EscalationOracles.DecisionTables()),
            Check("BOIN's choice of the MTD", EscalationOracles.Selections()),
            Check("`--exact`: 3+3, the interval designs and titration", EscalationOracles.Exact()),
            Check("BF-BOIN's article: selections", Named(backfill, "bf-boin, uniform", "selections")),
            Check("BF-BOIN's article: patients", Named(backfill, "bf-boin, uniform", "patients")),
            Check("BF-BOIN's article: months", Named(backfill, "bf-boin, uniform", "months")),
            Check("BOIN12's article: selections", Named(boin12, "BOIN12", "selections")),
            Check("BOIN12's article: patients", Named(boin12, "BOIN12", "patients")),
            Check("TITE-CRM's rates", EscalationOracles.TiteCrm()),
        ];

        static IEnumerable<Oracle> Named(Oracle[] all, string start, string end) =>
            all.Where(row =>
                row.Name.StartsWith(start, StringComparison.Ordinal) && row.Name.EndsWith(end, StringComparison.Ordinal)
            );

        static string[] Check(string name, IEnumerable<Oracle> oracles)
        {
            Oracle[] rows = [.. oracles];
            return [name, $"{rows.Length}", $"{rows.Max(row => row.Gap):G2}", $"{rows[0].Allowed}"];
        }
    }

    private static RunResults Run(Study study, int trials)
    {
        var options = new SimulationOptions { Trials = trials, Seed = Seed };
        return new(new(study, options), study.Simulate(options), calibration: null, version: "");
    }

    private static string Table(RunResults run, ScenarioGroup group)
    {
        Func<OperatingCharacteristics, Estimate>[] figures =
        [
            result => result.CorrectPercent,
            result => result.MeanPatients,
            result => result.OverdosedPatients,
            result => result.OverdoseSelectionPercent,
            Months,
        ];
        return Markdown.Table(
            ["Design", "Correct %", "Patients", "Overdosed patients", "Overdose selected %", "Months"],
            run.Plan.Study.Designs.Select(Row)
        );

        string[] Row(Designs.Design design) =>
            [design.Name, .. figures.Select(figure => Markdown.WithError(run.Mean(design.Name, group, figure)))];
    }

    private static string[] Winners(RunResults run, ScenarioGroup group)
    {
        return
        [
            group.Label,
            Best(result => result.CorrectPercent, sign: -1),
            Best(result => result.OverdosedPatients),
            Best(result => result.MeanPatients),
            Best(Months),
        ];

        string Best(Func<OperatingCharacteristics, Estimate> figure, int sign = 1)
        {
            var names = run.Plan.Study.Designs.Select(design => design.Name);
            string best = names.MinBy(name => sign * run.Mean(name, group, figure).Value)!;
            return $"{best}: {run.Mean(best, group, figure).Value:0.0}";
        }
    }

    private static Estimate Months(OperatingCharacteristics result) => result.MeanDuration.GetValueOrDefault();
}
