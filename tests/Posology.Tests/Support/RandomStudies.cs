using CsCheck;
using Posology.Designs.Escalation;

namespace Posology.Tests.Support;

/// <summary>Valid studies of every shape, as TOML.</summary>
internal static class RandomStudies
{
    /// <summary>Every kind of design, under each set of rules that it has.</summary>
    public static TheoryData<string, string?> Kinds =>
        [
            ("demo", "standard"),
            ("demo", "published"),
            ("demo", "robust"),
            ("dfce", "standard"),
            ("dfce", "published"),
            ("u-boin", "standard"),
            ("u-boin", "published"),
            ("gen-1-2", null),
            ("focus", null),
            .. EscalationPlan.Methods.Keys.Select(kind => (kind, (string?)null)),
        ];

    public static Gen<string> Of(string kind, string? rules) =>
        from doses in Gen.Frequency((6, Gen.Int[2, 7]), (1, Gen.Int[8, 20]))
        from text in Join(
            Figures("doses", doses, 0.1, 1, values => values.Select((_, k) => values[..(k + 1)].Sum())),
            Pick("limits.max_toxicity", "0.2", "0.3", "0.4"),
            Seeded.OneOf("", "", "calendar = { accrual_rate = 4, dropout_rate = 0.05, final_follow_up = 2 }"),
            Gen.Const($"[[design]]\nkind = \"{kind}\"\n{(rules is null ? "" : $"rules = \"{rules}\"")}"),
            kind switch
            {
                "u-boin" => UBoin(),
                "gen-1-2" => GenOneTwo(),
                "focus" => Focus(),
                "demo" or "dfce" => ThreeStage(kind == "demo"),
                _ => PhaseOne(kind),
            },
            Gen.Const("[[scenario]]"),
            Figures("biomarker_mean", doses, 1, 6, values => values),
            Gen.Double[0.05, 0.8].SelectMany(top => Figures("toxicity", doses, 0, top, values => values.Order())),
            Figures("response", doses, 0, 0.8, values => values),
            Figures("rmst", doses, 1.5, 11, values => values),
            Seeded.OneOf(
                "",
                "truth = { mediation = { toxicity = 0.5, survival = -0.5 }, correlation = 0.4 }",
                "truth = { survival = \"log-logistic\", cure_fraction = 0.1, biomarker_skewness = 2 }"
            )
        )
        select text;

    private static Gen<string> Stage1() =>
        Seeded
            .OneOf("boin", "boin", "tite-boin", "crm", "blrm", "boin12", "mtpi-2", "tite-crm")
            .SelectMany(method =>
                Join(
                    Gen.Const($"stage1.method = \"{method}\""),
                    Escalation("stage1.", method),
                    Pick("stage1.per_dose", "5", "9")
                )
            );

    private static Gen<string> Escalation(string prefix, string method) =>
        Join(
            Pick($"{prefix}start_level", "1", "1", "2"),
            Pick($"{prefix}titration", "false", "false", "true"),
            method == "3+3"
                ? Pick("ending", "\"confirm\"", "\"confirm-below\"", "\"previous\"")
                : Join(
                    Pick($"{prefix}cohort_size", "1", "2", "3", "4"),
                    Pick($"{prefix}cohorts", "2", "6", "10"),
                    Pick($"{prefix}backfill", "false", "false", method == "boin12" ? "false" : "true"),
                    Pick($"{prefix}backfill_cap", "6", "12"),
                    Pick($"{prefix}backfill_needs_response", "true", "false")
                )
        );

    private static Gen<string> PhaseOne(string kind) =>
        Join(
            Escalation("", kind),
            kind == "3+3" ? Gen.Const("") : Seeded.OneOf("", "stop_at_dose = 9"),
            Gen.Const(kind == "table" ? OwnTable : ""),
            Seeded.OneOf(
                "",
                "",
                "expansion = { per_dose = 12 }",
                "expansion = { doses = 3, per_dose = 10, looks = 3, by = \"margin\" }",
                "expansion = { per_dose = 15, looks = 1, by = \"rmst\", margin = 0.5 }"
            )
        );

    private static string OwnTable =>
        $"""
            table.escalate_at_most = [{string.Join(", ", Enumerable.Range(1, 60).Select(patients => patients / 6))}]
            table.deescalate_at_least = [{string.Join(
                ", ",
                Enumerable.Range(1, 60).Select(patients => patients / 3 + 1)
            )}]
            """;

    private static Gen<string> Focus() =>
        Join(
            Stage1(),
            Pick("max_patients", "10", "35", "60"),
            Pick("biomarker", "true", "false"),
            Pick("wait_for", "[]", "[\"toxicity\"]", "[\"toxicity\", \"response\"]"),
            Pick(
                "stage2",
                "{}",
                "{ block_size = 2, power = 0, rest_below = 0 }",
                "{ block_size = 11, power = 3, rest_below = 1 }"
            ),
            Pick(
                "stopping",
                "{}",
                "{ min_patients = 12, min_at_dose = 6, sure_of_dose = 0.4 }",
                "{ sure_of_none = 1 }"
            ),
            Pick("cutoffs.toxicity", "0.5", "0.7", "1"),
            Pick("selection", "{}", "{ prefer = \"lowest\", nearly_best = 0.15 }")
        );

    private static Gen<string> ThreeStage(bool demo) =>
        Join(
            Stage1(),
            Pick("stage1.toxicity_rule_every_cohort", "true", "false"),
            Pick("stage2.rounds", "0", "1", "3"),
            Pick("stage2.round_size", "1", "3"),
            Pick("stage2.randomisation", "\"fixed\"", "\"adaptive\""),
            Pick("stage3.per_dose", "9", "14", "24"),
            Pick("stage3.looks", "1", "2", "5"),
            Pick("stage3.randomisation", "\"fixed\"", "\"adaptive\""),
            Pick("cutoffs.toxicity", "0.5", "0.9"),
            Seeded.OneOf(
                "",
                "",
                "",
                "max_patients = 14",
                "max_patients = 41",
                "stage2.max_patients = 7\nstage3.max_patients = 10"
            ),
            Pick("selection", "{}", "{ margin = 1 }", "{ by = \"survival\", margin = 0.05 }"),
            demo
                ? Join(
                    Pick("cutoffs.biomarker", "0.2", "0.5"),
                    Pick("stage1.biomarker_looks", "[0.5]", "[0.2, 0.4, 0.7]"),
                    Pick("shortlist", "{}", "{ best = 1, by = \"utility\" }")
                )
                : Pick("biomarker_in_models", "true", "false")
        );

    private static Gen<string> UBoin() =>
        Join(
            Pick("allocation", "\"winner\"", "\"proportional\"", "\"equal\""),
            Pick("patients", "10", "40"),
            Pick("per_dose", "7", "25"),
            Pick("cohort_size", "1", "3", "4"),
            Pick("start_level", "1", "2")
        );

    private static Gen<string> GenOneTwo() =>
        Join(
            Pick("stage1_cohorts", "1", "5"),
            Pick("stage2_cohorts", "1", "6"),
            Pick("per_dose", "3", "15"),
            Pick("min_success", "0.1", "0.4"),
            Pick("start_level", "1", "2")
        );

    private static Gen<string> Pick(string key, params string[] values) =>
        Seeded.OneOf(values).Select(value => $"{key} = {value}");

    private static Gen<string> Figures(
        string key,
        int count,
        double low,
        double high,
        Func<double[], IEnumerable<double>> arrange
    ) =>
        Gen.Int[0, 1000]
            .Array[count]
            .Select(steps =>
                $"{key} = "
                + $"[{string.Join(", ", arrange([.. steps.Select(step => low + (high - low) * step / 1000)]).Select(value => $"{value:0.####}"))}]"
            );

    private static Gen<string> Join(params Gen<string>[] lines) =>
        lines.Aggregate((all, line) => Gen.Select(all, line, (first, second) => $"{first}\n{second}"));
}
