using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>
/// A published row of figures beside ours. Null stands for a cell with no number, such as an inadmissible outcome.
/// </summary>
internal sealed record Oracle(string Name, double?[] Published, double?[] Ours, double Allowed)
{
    public double Gap =>
        Published.Length != Ours.Length
            ? double.PositiveInfinity
            : Published
                .Zip(Ours, (published, ours) =>
                    published == ours ? 0 : Math.Abs(published - ours ?? double.PositiveInfinity)
                )
                .Max();
}

/// <summary>Published figures for the stage 1 methods and for the paper's own illustration.</summary>
internal static class Oracles
{
    public static IEnumerable<Oracle> All =>
        [.. Boundaries(), .. Ranks(), .. Thresholds(), .. Crm(), .. Blrm(), .. Illustration()];

    private static double?[] Row(string figures) =>
        [.. figures.Split(' ').Select(figure => figure == "E" ? null : Repository.Number(figure))];

    private static Oracle Of(string name, string published, IEnumerable<double> ours, double allowed = 0) =>
        new(name, Row(published), [.. ours.Cast<double?>()], allowed);

    private static TrialData Data(int doses, params (int Dose, int Toxicities, int Patients)[] counts) =>
        new(
            counts
                .SelectMany(at =>
                    Enumerable.Range(0, at.Patients).Select(k => new Patient(at.Dose) { Toxicity = k < at.Toxicities })
                )
                .ToArray(),
            doses
        );

    private static IEnumerable<Oracle> Boundaries()
    {
        Boin[] targets = [.. new[] { 0.15, 0.2, 0.25, 0.3, 0.35, 0.4 }.Select(target => new Boin(target))];
        var uBoin = (Designs.UBoin.UBoinDesign)
            Repository.Study("validation/data/published/u-boin-article.toml").Designs[0];
        return
        [
            Of(
                "BOIN λe at targets 0.15 to 0.40",
                ".118 .157 .197 .236 .276 .316",
                targets.Select(boin => boin.EscalateAt),
                0.001
            ),
            Of(
                "BOIN λd at the same",
                ".179 .238 .298 .358 .419 .480",
                targets.Select(boin => boin.DeescalateAt),
                0.001
            ),
            .. Table(
                "BOIN at 0.3, n = 3 to 30",
                new(0.3),
                new(0.3, 0.95),
                "0 1 2 2 3 4 4 5 6 7",
                "2 3 4 5 6 7 8 9 10 11",
                "3 4 5 7 8 9 10 11 12 14"
            ),
            .. Table(
                "U-BOIN Table S2, n = 3 to 24",
                uBoin.Boin,
                uBoin.Elimination,
                "0 1 1 2 2 3 4 4",
                "1 2 3 4 5 6 7 8",
                "3 4 5 7 8 9 10 11"
            ),
        ];

        static Oracle[] Table(string name, Boin boin, Elimination elimination, string up, string down, string eliminate)
        {
            int[] sizes = [.. Enumerable.Range(1, Row(up).Length).Select(cohorts => 3 * cohorts)];
            return
            [
                Of(
                    $"{name}: escalate",
                    up,
                    sizes.Select(n => (double)Enumerable.Range(0, n + 1).Last(y => boin.Move((double)y / n) > 0))
                ),
                Of(
                    $"{name}: de-escalate",
                    down,
                    sizes.Select(n => (double)Enumerable.Range(0, n + 1).First(y => boin.Move((double)y / n) < 0))
                ),
                Of(
                    $"{name}: eliminate",
                    eliminate,
                    sizes.Select(n => (double)Enumerable.Range(0, n + 1).First(y => elimination.Eliminates(y, n)))
                ),
            ];
        }
    }

    private static IEnumerable<Oracle> Ranks()
    {
        var ranks = new Boin12(new(0.35), new(0.35, 0.95), new(40, 60), 0.25, 0.9).Ranks([3, 6, 9]);
        (int Patients, string[] Rows)[] published =
        [
            (0, ["60"]),
            (3, ["35 55 76 91", "24 44 63 80", "13 31 48 69", "E E E E"]),
            (
                6,
                [
                    "22 38 51 67 81 93 100",
                    "15 27 42 56 72 87 96",
                    "8 19 34 47 64 77 90",
                    "4 12 22 38 51 67 81",
                    "1 6 15 27 42 56 72",
                    "E E E E E E E",
                ]
            ),
            (
                9,
                [
                    "E 25 36 49 61 74 85 94 99 102",
                    "E 17 29 40 53 65 78 88 97 101",
                    "E 10 20 32 45 58 70 83 92 98",
                    "E 7 14 25 36 49 61 74 85 94",
                    "E 3 9 17 29 40 53 65 78 88",
                    "E 2 5 10 20 32 45 58 70 83",
                    "E E E E E E E E E E",
                ]
            ),
        ];
        return published.SelectMany(size =>
            size.Rows.Select(
                (row, toxicities) =>
                    new Oracle(
                        $"BOIN12 ranks, {toxicities} of {size.Patients} toxic",
                        Row(row),
                        [
                            .. ranks
                                .Where(cell => (cell.Patients, cell.Toxicities) == (size.Patients, toxicities))
                                .Select(cell => (double?)cell.Rank),
                        ],
                        0
                    )
            )
        );
    }

    private static IEnumerable<Oracle> Thresholds()
    {
        TiteBoin high = new(new(0.3));
        TiteBoin low = new(new(0.2));
        return
        [
            Row(
                0.3,
                "escalate",
                "0.60 1.96 3.77 4.11",
                high.EscalationThreshold,
                (6, 1, 2),
                (6, 1, 3),
                (9, 2, 4),
                (12, 2, 6)
            ),
            Row(
                0.3,
                "de-escalate",
                "0.88 2.87 3.79 5.79",
                high.DeescalationThreshold,
                (3, 1, 1),
                (6, 2, 3),
                (9, 3, 4),
                (12, 4, 6)
            ),
            Row(0.2, "escalate", "0.77 2.15", low.EscalationThreshold, (9, 1, 3), (9, 1, 4)),
            Row(0.2, "de-escalate", "0.52 3.73 1.16", low.DeescalationThreshold, (9, 2, 1), (9, 2, 4), (15, 3, 3)),
        ];

        static Oracle Row(
            double target,
            string move,
            string published,
            Func<int, int, int, double> threshold,
            params (int N, int Y, int C)[] cells
        ) =>
            Of(
                $"TITE-BOIN at {target}: STFT to {move} at (n, toxic, pending) {string.Join(' ', cells)}",
                published,
                cells.Select(cell => Math.Round(threshold(cell.N, cell.Y, cell.C), 2))
            );
    }

    private static IEnumerable<Oracle> Crm()
    {
        var posterior = new PowerModel([.010, .015, .020, .025, .030, .040, .050, .100, .170, .300], 1.34).Fit(
            Data(10, (0, 0, 3), (1, 0, 4), (2, 0, 5), (3, 0, 4), (6, 2, 2))
        );
        return
        [
            Of("CRM posterior mean", ".069 .085 .099 .111 .123 .144 .163 .242 .330 .465", posterior.Mean, 0.005),
            Of(
                "CRM posterior standard deviation",
                ".055 .062 .068 .072 .076 .082 .087 .101 .109 .108",
                posterior.Spread,
                0.005
            ),
        ];
    }

    private static IEnumerable<Oracle> Blrm()
    {
        var study = Files.Studies.StudyFile.Parse(
            """
            doses = [10, 20, 35, 50, 65, 80, 90, 100]
            [[design]]
            stage1.method = "blrm"
            stage1.blrm = { reference_dose = 90, intercept = { mean = -0.708, variance = 1.44 }, log_slope = { mean = -0.389, variance = 0.81 } }
            """
        );
        var posterior = ((Blrm)((Designs.Demo.DemoDesign)study.Designs[0]).Stages.Exploration.Plan.Method).Fit(
            Data(8, (0, 0, 3)),
            new(Precision.Simulation)
        );
        return
        [
            Of(
                "BLRM mean toxicity",
                ".076 .110 .155 .196 .237 .276 .302 .326",
                posterior.Select(dose => dose.Mean),
                0.005
            ),
            Of(
                "BLRM Pr(0.20 to 0.35)",
                ".078 .128 .186 .230 .261 .274 .275 .270",
                posterior.Select(dose => dose.Above[0].Value - dose.Above[1].Value),
                0.005
            ),
            Of(
                "BLRM Pr(above 0.35)",
                ".025 .050 .100 .161 .230 .304 .351 .394",
                posterior.Select(dose => dose.Above[1].Value),
                0.005
            ),
        ];
    }

    private static IEnumerable<Oracle> Illustration() =>
        [
            Of(
                "DREAMM's true RMSTs, from its rates",
                "7.7 8.7 9.5 12.8 13.7 12.2",
                Repository.Study("examples/dreamm.toml").Content.Scenarios[0].Doses.Select(dose => dose.Rmst),
                0.05
            ),
            Of(
                "Lowest optimal level in scenarios 1 to 9",
                "6 5 4 5 4 3 2 2 3",
                Repository
                    .Study("examples/paper.toml")
                    .Content.Scenarios.Take(9)
                    .Select(scenario => scenario.Optimal.Lowest + 1.0)
            ),
        ];
}
