using Posology.Designs.Escalation;

namespace Posology.Tests.Pinned;

/// <summary>The studies behind the snapshots. A change to any text here changes the snapshots too.</summary>
internal static class PinnedStudies
{
    public const string Doses = "doses = [10, 20, 40, 80, 120]\n";

    public const string Middle = """
        [[scenario]]
        name = "middle"
        biomarker_mean = [2.2, 4.0, 5.7, 6.0, 6.0]
        toxicity = [0.03, 0.08, 0.16, 0.34, 0.55]
        response = [0.1, 0.28, 0.45, 0.47, 0.48]
        stable_disease = [0.4, 0.4, 0.35, 0.3, 0.3]
        rmst = [2.5, 5.0, 7.5, 5.5, 3.5]

        """;

    /// <summary>With <see cref="Middle"/>, these lead trials to the top dose, and to stop for toxicity or futility.</summary>
    public const string OtherScenarios = """
        [[scenario]]
        name = "top"
        biomarker_mean = [2.0, 2.0, 2.1, 4.0, 5.5]
        toxicity = [0.01, 0.02, 0.05, 0.1, 0.2]
        response = [0.04, 0.06, 0.12, 0.3, 0.5]
        rmst = [1.5, 2.0, 3.0, 5.0, 7.0]
        truth = { mediation = { toxicity = 0.5, survival = -0.5 }, correlation = 0.4, drift.response = 0.3 }
        [[scenario]]
        name = "toxic"
        biomarker_mean = [4.0, 5.0, 5.5, 6.0, 6.0]
        toxicity = [0.35, 0.45, 0.55, 0.65, 0.75]
        response = [0.25, 0.35, 0.4, 0.45, 0.5]
        rmst = [4.0, 4.0, 3.5, 3.0, 2.5]
        [[scenario]]
        name = "futile"
        biomarker_mean = [2.0, 2.2, 2.4, 2.6, 2.8]
        toxicity = [0.05, 0.1, 0.15, 0.25, 0.4]
        response = [0.05, 0.08, 0.12, 0.15, 0.18]
        rmst = [2.0, 2.2, 2.4, 2.6, 2.6]
        truth = { survival = "log-logistic", cure_fraction = 0.05, biomarker_skewness = 2 }

        """;

    /// <summary>Each kind of design under each set of rules, with its defaults. The keys are names of cases.</summary>
    public static OrderedDictionary<string, string> Kinds { get; } =
        new([
            .. new[] { "standard", "published", "robust" }.Select(rules => Kind("demo", rules)),
            .. new[] { "standard", "published", "robust" }.Select(rules => Kind("dfce", rules)),
            .. new[] { "standard", "published" }.Select(rules => Kind("u-boin", rules)),
            Kind("gen-1-2"),
            Kind("focus"),
            .. EscalationPlan.Methods.Keys.Select(kind => Kind(kind)),
        ]);

    /// <summary>The parts and options that the defaults leave off.</summary>
    public static OrderedDictionary<string, string> Variants { get; } =
        new()
        {
            ["demo-titration"] = "stage1.titration = true",
            ["demo-backfill"] = "stage1.backfill = true",
            ["demo-crm"] = "stage1.method = \"crm\"",
            ["demo-tite-boin"] = "stage1.method = \"tite-boin\"",
            ["demo-adaptive"] = "stage2.randomisation = \"adaptive\"\nstage3.randomisation = \"adaptive\"",
            ["demo-capped"] = "max_patients = 41\nselection = { by = \"survival\", margin = 0.05 }",
            ["demo-no-biomarker"] = "biomarker_in_models = false\nshortlist.by = \"utility\"",
            ["focus-titration-backfill"] = "kind = \"focus\"\nstage1 = { titration = true, backfill = true }",
            ["focus-lowest"] = "kind = \"focus\"\nbiomarker = false\nselection.prefer = \"lowest\"",
            ["u-boin-proportional"] = "kind = \"u-boin\"\nallocation = \"proportional\"",
            ["u-boin-equal"] = "kind = \"u-boin\"\nallocation = \"equal\"",
            ["3+3-titration"] = "kind = \"3+3\"\ntitration = true\nending = \"confirm-below\"",
            ["3+3-expansion"] = "kind = \"3+3\"\nending = \"previous\"\nexpansion.by = \"margin\"",
            ["boin-titration"] = "kind = \"boin\"\ntitration = true\nstop_at_dose = 9\nbound_mtd = true",
            ["boin-backfill"] = "kind = \"boin\"\nbackfill = true",
            ["boin-expansion"] = "kind = \"boin\"\nexpansion.by = \"utility\"",
            ["mtpi-2-singles"] = "kind = \"mtpi-2\"\ncohort_size = 1\ncohorts = 24",
            ["i3+3-singles"] = "kind = \"i3+3\"\ncohort_size = 1\ncohorts = 24",
            ["mtpi-2-expansion"] = "kind = \"mtpi-2\"\nexpansion = { doses = 3, looks = 3, by = \"rmst\" }",
            ["crm-titration-backfill"] = "kind = \"crm\"\ntitration = true\nbackfill = true",
            ["boin12-expansion"] = "kind = \"boin12\"\nstart_level = 2\nexpansion.per_dose = 15",
        };

    // Escalate while at most a sixth have had a toxicity, and de-escalate once over a third have.
    private static string OwnTable =>
        $"table.escalate_at_most = [{Row(patients => patients / 6)}]\n"
        + $"table.deescalate_at_least = [{Row(patients => patients / 3 + 1)}]";

    private static string Row(Func<int, int> toxicities) =>
        string.Join(", ", Enumerable.Range(1, 30).Select(toxicities));

    private static KeyValuePair<string, string> Kind(string kind, string? rules = null) =>
        rules is null
            ? new(kind, $"kind = \"{kind}\"\n{(kind == "table" ? OwnTable : "")}")
            : new($"{kind}-{rules}", $"kind = \"{kind}\"\nrules = \"{rules}\"");
}
