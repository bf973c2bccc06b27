namespace Posology.Tests.Conduct;

/// <summary>
/// Draws studies and their amendments. Each part is drawn on its own, so every combination that a design allows comes
/// up. The sizes are small, so that a messy trial still gets to its last stage.
/// </summary>
internal static class StudyDraws
{
    private static readonly string[] Stage1Methods =
    [
        "boin",
        "boin",
        "mtpi-2",
        "i3+3",
        "table",
        "tite-boin",
        "crm",
        "tite-crm",
        "blrm",
        "boin12",
    ];

    private static readonly double[][] DoseLists =
    [
        [10, 20],
        [10, 20, 40],
        [10, 20, 30, 40],
        [10, 20, 40, 80],
        [10, 20, 30, 40, 50],
        [10, 20, 40, 80, 160, 240],
        [10, 20, 30, 45, 60, 80, 100, 130, 160],
    ];

    public static T Pick<T>(this Random random, params T[] values) => values[random.Next(values.Length)];

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static StudyPlan Draw(string kind, string? rules, Random random)
    {
        string method = kind switch
        {
            "demo" or "dfce" or "focus" => random.Pick(Stage1Methods),
            "u-boin" => "boin",
            _ => kind,
        };
        var plan = new StudyPlan(kind, rules, method, random.Pick(DoseLists), random.Pick(0.2, 0.3, 0.3, 0.4));
        return plan with
        {
            StartDose = plan.Doses[random.Pick(0, 0, 1)],
            CohortSize = method == "3+3" ? 3 : random.Pick(1, 2, 3, 3, 3, 4),
            HasTitration = plan.TakesParts && random.Chance(0.3),
            HasBackfill = plan.CanBackfill && random.Chance(0.4),
            BackfillCap = random.Pick(6, 12),
            BackfillNeedsResponse = random.Chance(0.3),
            Expansion = plan.IsPhaseOne && random.Chance(0.5) ? DrawExpansion(random) : null,
            Size = random.Next(8, 15),
            Sentinels = random.Pick(0, 0, 0, 0, 0, 1, 1, 2),
            StatedSentinelWindow = random.Pick<int?>(null, 7),
            HasStrata = random.Chance(0.3),
            StatedWindow = random.Pick<int?>(null, 21, 28, 56),
            ReplacesIncomplete = random.Chance(0.5),
            BlankToxicityIsNo = random.Chance(0.2),
            Event = random.Pick(Enum.GetValues<SurvivalEvent>()),
            StatesEvent = random.Chance(0.3),
            FinalFollowUp = random.Pick(0, 0, 60),
            ToxicityCutoff = random.Pick(0.5, 0.7, 0.9),
            OtherSettings = DrawOtherSettings(plan, random),
        };
    }

    /// <summary>Adds one or two doses, switches a part on, or changes the size of the last stage.</summary>
    public static StudyPlan Amend(StudyPlan plan, Random random)
    {
        StudyPlan[] amended =
        [
            WithDoses(plan, random),
            WithDoses(plan, random),
            WithDoses(plan, random),
            plan with
            {
                HasBackfill = plan.CanBackfill,
            },
            plan with
            {
                HasBackfill = plan.CanBackfill,
            },
            plan with
            {
                HasTitration = plan.TakesParts,
            },
            plan with
            {
                Expansion = plan.IsPhaseOne ? plan.Expansion ?? DrawExpansion(random) : null,
            },
            plan with
            {
                Sentinels = Math.Max(1, plan.Sentinels),
            },
            plan with
            {
                HasStrata = true,
            },
            plan with
            {
                Size = random.Next(8, 18),
            },
        ];
        return random.Pick(Array.FindAll(amended, other => other != plan));
    }

    // The gap may also be the one below the lowest dose, or above the highest. A study has at most 20 doses.
    private static StudyPlan WithDoses(StudyPlan plan, Random random)
    {
        double[] doses = plan.Doses;
        int gap = random.Next(doses.Length + 1);
        double low = gap == 0 ? doses[0] / 2 : doses[gap - 1];
        double high = gap == doses.Length ? 1.5 * doses[^1] : doses[gap];
        double[] shares = doses.Length > 18 ? [] : random.Pick<double[]>([0.5], [0.25, 0.75]);
        return plan with { Doses = [.. doses.Concat(shares.Select(share => low + share * (high - low))).Order()] };
    }

    private static string DrawExpansion(Random random) =>
        random.Pick("doses = 2", "doses = 3, looks = 3, by = \"margin\"", "looks = 1, by = \"rmst\", margin = 15");

    private static string[] DrawOtherSettings(StudyPlan plan, Random random)
    {
        return plan.Kind switch
        {
            "3+3" => [Line("ending", "\"confirm\"", "\"confirm-below\"", "\"previous\"")],
            "u-boin" =>
            [
                Line("allocation", "\"winner\"", "\"proportional\"", "\"equal\""),
                Line("patients", "18", "30"),
                Line("stage1_per_dose", "4", "6"),
            ],
            "gen-1-2" => [Line("stage1_cohorts", "1", "4"), Line("stage2_cohorts", "1", "3")],
            "focus" =>
            [
                Line("stage1.cohorts", "2", "5"),
                Line("biomarker", "true", "false"),
                Line("wait_for", "[]", "[\"toxicity\"]", "[\"toxicity\", \"response\"]"),
                Line("stage2", "{}", "{ block_size = 4, power = 0, rest_below = 0 }", "{ block_size = 11, power = 3 }"),
                Line("stopping", "{}", "{ min_patients = 12, min_at_dose = 6, sure_of_dose = 0.4 }"),
                Line("selection", "{}", "{ prefer = \"lowest\", nearly_best = 0.15 }"),
            ],
            "demo" or "dfce" =>
            [
                Line("stage1.cohorts", "2", "4", "6"),
                Line("stage1.per_dose", "5", "8"),
                Line("stage1.toxicity_rule_every_cohort", "true", "false"),
                Line("stage2.rounds", "0", "1", "2"),
                Line("stage2.round_size", "1", "2"),
                Line("stage2.randomisation", "\"fixed\"", "\"adaptive\""),
                Line("stage3.looks", "1", "2", "3"),
                Line("stage3.randomisation", "\"fixed\"", "\"adaptive\""),
                Line("selection", "{}", "{ margin = 30 }", "{ by = \"survival\", margin = 0.05 }"),
                random.Pick("", "", "", "max_patients = 30", "stage2.max_patients = 7\nstage3.max_patients = 10"),
                plan.Kind == "demo"
                    ? Line("shortlist", "{}", "{ best = 1, by = \"utility\" }")
                    : Line("biomarker_in_models", "true", "false"),
            ],
            _ => [Line("cohorts", "3", "5", "8"), random.Pick("", "stop_at_dose = 9")],
        };

        string Line(string key, params string[] values) => $"{key} = {random.Pick(values)}";
    }
}
