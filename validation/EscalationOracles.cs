using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Designs.PhaseOne;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace Posology.Validation;

/// <summary>The designs of today's practice beside published and exactly computed figures.</summary>
internal static class EscalationOracles
{
    private const double ExactToWithin = 0.01;

    public static IEnumerable<Oracle> DecisionTables() =>
        Read("decision-tables")
            .Select(row =>
            {
                var plan = DesignOf($"kind = \"{row["design"]}\"\ntarget = {row["target"]}").Plan;
                int[] sizes = [.. Enumerable.Range(1, 30)];
                return new Oracle(
                    $"{row["design"]} at {row["target"]}: {row["rule"]}",
                    [.. sizes.Select(patients => Repository.Number(row[$"n{patients}"]))],
                    [.. sizes.Select(patients => (double?)Boundary(plan, row["rule"], patients))],
                    Allowed: 0
                );
            });

    public static IEnumerable<Oracle> Selections() =>
        Read("mtd-selection")
            .Select(row => new Oracle(
                $"MTD from {row["dlts"]} of {row["patients"]}",
                [Level(row["mtd"]), Level(row["mtd_bounded"])],
                [Mtd(row, isBounded: false), Mtd(row, isBounded: true)],
                Allowed: 0
            ));

    /// <summary>Each study of the exact tables, with its selections, patients and toxicities.</summary>
    public static IEnumerable<(string Name, Study Study, double[] Figures)> ExactStudies()
    {
        var toxicity = Read("scenarios").ToDictionary(row => row["scenario"], row => row["toxicity"]);
        foreach (var row in Read("interval-designs"))
        {
            string stop = row["n_stop"] == "" ? "" : $", stop_at_dose = {row["n_stop"]}";
            string titration = row["titration"] == "yes" ? ", titration = true" : "";
            yield return Case($"kind = \"{row["design"]}\"{stop}{titration}", row);
        }

        foreach (var row in Read("three-plus-three"))
            yield return Case($"kind = \"3+3\", ending = \"{row["variant"]}\"", row);

        (string, Study, double[]) Case(string design, Row row) =>
            (
                $"{design}, scenario {row["scenario"]}",
                StudyOf(design.Replace(", ", "\n", StringComparison.Ordinal), toxicity[row["scenario"]]),
                [.. row.SkipWhile(cell => cell.Key != "none").Select(cell => Numbers(cell.Value)[0])]
            );
    }

    public static IEnumerable<Oracle> Exact() =>
        ExactStudies()
            .Select(known =>
                Of(known.Name, known.Figures, Figures(known.Study.Simulate(new() { Exact = true })[0]), ExactToWithin)
            );

    /// <summary>In the order of the exact tables.</summary>
    public static double[] Figures(OperatingCharacteristics result) =>
        [
            result.NoSelectionPercent.Value,
            .. result.SelectedPercent.Select(percent => percent.Value),
            .. result.MeanPatientsByDose,
            result.MeanToxicities.GetValueOrDefault(),
        ];

    public static IEnumerable<Oracle> Backfill(int trials)
    {
        foreach (var row in Read("backfill"))
        {
            string arrivals = row["arrivals"];
            var study = StudyOf(
                $"""
                kind = "boin"
                stop_at_dose = 9
                boin.stay_at_1_of_3 = true
                backfill = {(row["design"] == "bf-boin" ? "true" : "false")}
                """,
                row["toxicity"],
                row["response"],
                $$"""
                limits.max_toxicity = 0.25
                calendar = { accrual_rate = 3, arrivals = "{{arrivals}}", toxicity_window = 1, response_window = 1 }
                """
            );
            var result = study.Simulate(new() { Trials = trials })[0];
            int mtd = result.Cell.Scenario.Optimal.Lowest;
            var patients = result.MeanPatientsByDose;
            string name = $"{row["design"]}, {row["arrivals"]} arrivals, scenario {row["scenario"]}";
            yield return Of(
                $"{name}: selections",
                Columns(row, "correct", "over_selected"),
                [result.CorrectPercent.Value, result.OverdoseSelectionPercent.Value],
                allowed: 2
            );
            yield return Of(
                $"{name}: patients",
                Columns(row, "patients_below", "patients_at", "patients_above", "patients"),
                [patients.Take(mtd).Sum(), patients[mtd], patients.Skip(mtd + 1).Sum(), patients.Sum()],
                allowed: 0.5
            );
            yield return Of(
                $"{name}: months",
                Columns(row, "months"),
                [result.MeanDuration!.Value.Value],
                allowed: 0.3
            );
        }
    }

    public static IEnumerable<Oracle> BackfillConflicts()
    {
        var design = DesignOf("kind = \"boin\"\ntarget = 0.25\nbackfill = true\nboin.stay_at_1_of_3 = true");
        foreach (var row in Read("backfill-conflicts"))
        {
            var data = Counts(row);
            double[] backfilled = Numbers(row["backfilled"]);
            var state = TrialState.Start with
            {
                Stage = 1,
                Admitted = design.Models.Protocol.AllDoses,
                CurrentDoseIndex = (int)Numbers(row["current"])[0] - 1,
                CohortPatients =
                [
                    .. Enumerable
                        .Range(0, data.DoseCount)
                        .Select(dose => backfilled.Contains(dose + 1) ? 3 : data[dose].Evaluable),
                ],
            };
            var decision = design.Decide(design.Models.Protocol, state, data, new(Precision.Simulation));
            string name = $"Backfill's next level after {row["dlts"]} of {row["patients"]}";
            yield return new(name, [Level(row["next"])], [decision.DoseIndex + 1], Allowed: 0);
        }
    }

    public static IEnumerable<Oracle> Boin12(int trials)
    {
        foreach (var row in Read("boin12"))
        {
            const string Limits = "limits = { max_toxicity = 0.35, min_response = 0.25 }";
            var study = StudyOf("kind = \"boin12\"", row["toxicity"], row["response"], Limits);
            var result = study.Simulate(new() { Trials = trials })[0];
            int obd = (int)Numbers(row["obd"])[0] - 1;
            string name = $"BOIN12, scenario {row["scenario"]}";
            yield return Of($"{name}: selections", Columns(row, "correct"), [result.SelectedPercent[obd].Value], 3);
            yield return Of(
                $"{name}: patients",
                Columns(row, "patients_at_obd", "patients_overdosed"),
                [result.MeanPatientsByDose[obd], result.OverdosedPatients.Value],
                allowed: 0.5
            );
        }
    }

    public static IEnumerable<Oracle> TiteCrm()
    {
        var design = DesignOf(
            "kind = \"tite-crm\"\ntarget = 0.25\ncrm.skeleton = [0.05, 0.12, 0.25, 0.40, 0.55]",
            "calendar.toxicity_window = 6"
        );
        foreach (var row in Read("tite-crm"))
        {
            Patient[] patients =
            [
                .. Numbers(row["levels"])
                    .Zip(Numbers(row["dlts"]), Numbers(row["followup"]))
                    .Select(patient => Followed(level: patient.First, hasToxicity: patient.Second == 1, patient.Third)),
            ];
            var rates = design.Posterior(new(patients, 5), new(Precision.Full)).Toxicity;
            yield return Of(
                $"TITE-CRM's rates, followed for {row["followup"]}",
                Columns(row, "p1", "p2", "p3", "p4", "p5"),
                rates.Select(rate => rate.Mean.Value),
                allowed: 0.002
            );
        }

        static Patient Followed(double level, bool hasToxicity, double months) =>
            new((int)level - 1) { Toxicity = hasToxicity || months >= 6 ? hasToxicity : null, Elapsed = months };
    }

    public static List<Row> Read(string name) =>
        Repository.Rows(File.ReadAllLines(Repository.PathOf($"validation/data/escalation/{name}.csv")));

    public static double[] Columns(Row row, params string[] names) => [.. names.Select(name => Numbers(row[name])[0])];

    private static Study StudyOf(string design, string toxicity, string? response = null, string top = "") =>
        StudyFile.Parse(
            $"""
            doses = [1, 2, 3, 4, 5]
            {top}
            [[design]]
            {design}
            [[scenario]]
            toxicity = [{toxicity.Replace(' ', ',')}]
            {(response is null ? "" : $"response = [{response.Replace(' ', ',')}]")}
            """
        );

    private static PhaseOneDesign DesignOf(string design, string top = "") =>
        (PhaseOneDesign)StudyFile.Parse($"doses = [1, 2, 3, 4, 5]\n{top}\n[[design]]\n{design}").Designs[0];

    private static int? Boundary(EscalationPlan plan, string rule, int patients)
    {
        var table = (TableRule)plan.Method;
        var counts = Enumerable.Range(0, patients + 1).Cast<int?>();
        return rule switch
        {
            "escalate_at_most" => counts.LastOrDefault(count => table.Move(count!.Value, patients) == TableRule.Up),
            "deescalate_at_least" => counts.FirstOrDefault(count =>
                table.Move(count!.Value, patients) == TableRule.Down
            ),
            _ => counts.FirstOrDefault(count => plan.Elimination.Eliminates(count!.Value, patients)),
        };
    }

    private static double? Mtd(Row row, bool isBounded)
    {
        var design = DesignOf($"kind = \"boin\"\nbound_mtd = {(isBounded ? "true" : "false")}");
        var protocol = design.Models.Protocol;
        var state = TrialState.Start with { Stage = 1, Admitted = protocol.AllDoses };
        return design.Assess(new(protocol, state, Counts(row), new(Precision.Simulation))) + 1;
    }

    private static TrialData Counts(Row row)
    {
        double[] toxicities = Numbers(row["dlts"]);
        var patients = Numbers(row["patients"])
            .SelectMany(
                (size, dose) =>
                    Enumerable.Range(0, (int)size).Select(k => new Patient(dose) { Toxicity = k < toxicities[dose] })
            );
        return new(patients.ToArray(), doseCount: 5);
    }

    private static double? Level(string text) => text == "none" ? null : Repository.Number(text);

    private static double[] Numbers(string text) =>
        [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => Repository.Number(word)!.Value)];

    private static Oracle Of(string name, double[] published, IEnumerable<double> ours, double allowed) =>
        new(name, [.. published.Cast<double?>()], [.. ours.Cast<double?>()], allowed);
}
