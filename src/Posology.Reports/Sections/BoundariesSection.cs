using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.GenOneTwo;
using Posology.Designs.PhaseOne;
using Posology.Designs.UBoin;
using Posology.Reports.Documents;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Stage 1's decisions as tables for clinicians.</summary>
internal static class BoundariesSection
{
    private const int LargestTable = 15;
    private const int MostColumns = 60;

    /// <param name="design">The design.</param>
    /// <param name="everyPatient">A column for each number of patients, and not only for whole cohorts.</param>
    public static IEnumerable<Block> Blocks(BuiltInDesign design, bool everyPatient = false) =>
        design switch
        {
            UBoinDesign uBoin => Intervals(
                uBoin.Boin,
                uBoin.Elimination,
                Sizes(uBoin.CohortSize, Math.Min(uBoin.Patients, 30), everyPatient)
            ),
            GenOneTwoDesign gen => Counts(
                gen.Rules,
                Sizes(gen.CohortSize, gen.CohortSize * gen.Stage1Cohorts, everyPatient)
            ),
            { Escalation: { } plan } => Of(design, plan, everyPatient),
            _ => [],
        };

    // Titration and backfill leave doses with any number of patients.
    private static IEnumerable<Block> Of(BuiltInDesign design, EscalationPlan plan, bool everyPatient)
    {
        everyPatient |= plan.Titration is not null || plan.Backfill is not null;
        int[] sizes = Sizes(plan.CohortSize, plan.MostInCohorts, everyPatient);
        int usualMost = Math.Min(PerDose(design) ?? LargestTable, LargestTable);
        return plan.Method switch
        {
            TableRule rule => Intervals(rule, plan.Elimination, sizes),
            ThreePlusThree => ThreePlusThreeTable(),
            TiteBoin tite =>
            [
                .. Intervals(plan.Boin, plan.Elimination, sizes),
                .. Pending(tite, plan, Sizes(plan.CohortSize, usualMost, everyPatient)),
            ],
            Boin12 boin12 =>
            [
                .. Intervals(plan.Boin, plan.Elimination, sizes),
                .. Ranks(boin12, Sizes(plan.CohortSize, usualMost, everyPatient: false)),
            ],
            _ => Paths(design, plan, sizes),
        };
    }

    private static int? PerDose(BuiltInDesign design) =>
        design switch
        {
            ThreeStageDesign staged => staged.Stages.Exploration.PerDose,
            FocusDesign focus => focus.Exploration.PerDose,
            _ => (design as PhaseOneDesign)?.StopAtDose,
        };

    private static int[] Sizes(int cohort, int most, bool everyPatient) =>
        [
            .. Enumerable
                .Range(1, Math.Clamp(most, cohort, MostColumns))
                .Where(patients => everyPatient || patients % cohort == 0),
        ];

    private static IEnumerable<Block> ThreePlusThreeTable() =>
        [
            new Table(
                "3+3",
                Header([3, 6]),
                [
                    ["Escalate if toxicities are at most", "0", "1"],
                    ["Treat three more if they are", "1", Nothing],
                    ["Eliminate if they are at least", "2", "2"],
                ]
            ),
            new Paragraph("Eliminating a dose eliminates all above it.", Tone.Note),
        ];

    private static string Caption(TableRule rule) =>
        rule switch
        {
            Boin boin =>
                $"BOIN with target {Plain(boin.Target)}: escalate at a rate up to {Fixed(boin.EscalateAt, 4)}, "
                    + $"de-escalate above {Fixed(boin.DeescalateAt, 4)}",
            OwnTable => $"The decision table, with target {Plain(rule.Target)}",
            _ => $"{rule.Name} with target {Plain(rule.Target)}",
        };

    private static Entry[] Row(string label, int[] sizes, Func<int, int, bool> holds, bool largest)
    {
        return [label, .. sizes.Select(Boundary)];

        string Boundary(int patients)
        {
            int[] counts = [.. Enumerable.Range(0, patients + 1).Where(count => holds(count, patients))];
            if (counts.Length == 0)
                return Nothing;
            return largest ? $"{counts[^1]}" : $"{counts[0]}";
        }
    }

    private static string[] Header(int[] sizes) => ["Patients at the dose", .. sizes.Select(patients => $"{patients}")];

    private static IEnumerable<Block> Intervals(TableRule rule, Elimination elimination, int[] sizes) =>
        [
            new Table(
                Caption(rule),
                Header(sizes),
                [
                    Row(
                        "Escalate if toxicities are at most",
                        sizes,
                        (toxicities, patients) => rule.Move(toxicities, patients) == TableRule.Up,
                        largest: true
                    ),
                    Row(
                        "De-escalate if they are at least",
                        sizes,
                        (toxicities, patients) => rule.Move(toxicities, patients) == TableRule.Down,
                        largest: false
                    ),
                    Row("Eliminate if they are at least", sizes, elimination.Eliminates, largest: false),
                ]
            ),
            new Paragraph(
                "Otherwise stay. Eliminating a dose eliminates all above it. "
                    + "A move to a closed dose, or past either end of the list, becomes a stay.",
                Tone.Note
            ),
        ];

    private static IEnumerable<Block> Counts(CountRules rules, int[] sizes) =>
        [
            new Table(
                "When a dose is unacceptable",
                Header(sizes),
                [
                    Row(
                        "Unsafe if toxicities are at least",
                        sizes,
                        (toxicities, patients) => rules.Overdose(toxicities, patients).Value > rules.ToxicityCutoff,
                        largest: false
                    ),
                    Row(
                        "Futile if responses are at most",
                        sizes,
                        (responses, patients) => rules.LowResponse(responses, patients).Value > rules.ResponseCutoff,
                        largest: true
                    ),
                ]
            ),
            new Paragraph(
                "Escalate from the highest dose tried while it is safe. "
                    + "Otherwise take the acceptable dose with the highest mean utility.",
                Tone.Note
            ),
        ];

    private static IEnumerable<Block> Pending(TiteBoin tite, EscalationPlan stage, int[] sizes) =>
        [
            new Table(
                "TITE-BOIN with toxicity pending",
                ["Patients", "Toxicities", "Pending", "Decision"],
                [.. sizes.SelectMany(patients => PendingRows(tite, stage.Elimination, patients))],
                TextColumns: 4
            ),
            new Paragraph(
                "STFT is the pending patients' total follow-up divided by the toxicity window. With more toxicities "
                    + "than are listed, de-escalate at once. Otherwise, with more than half pending, wait.",
                Tone.Note
            ),
        ];

    private static IEnumerable<Entry[]> PendingRows(TiteBoin tite, Elimination elimination, int patients)
    {
        for (int toxicities = 0; toxicities < patients && !tite.AlreadyTooToxic(patients, toxicities); toxicities++)
        {
            bool eliminates = elimination.Eliminates(toxicities, patients);
            int mostPending = Math.Min(patients / 2, patients - toxicities);
            for (int pending = 1; pending <= mostPending; pending++)
            {
                string decision = eliminates ? "Eliminate" : PendingMove(tite, patients, toxicities, pending);
                yield return [$"{patients}", $"{toxicities}", $"{pending}", decision];
            }
        }
    }

    // The STFT runs from 0 to the number pending, so a threshold outside that range settles the move.
    private static string PendingMove(TiteBoin tite, int patients, int toxicities, int pending)
    {
        double up = tite.EscalationThreshold(patients, toxicities, pending);
        double down = tite.DeescalationThreshold(patients, toxicities, pending);
        if (up <= 0)
            return "Escalate";
        if (up < pending)
            return $"Escalate if STFT is at least {Fixed(up, 2)}, else stay";
        if (down >= pending)
            return "De-escalate";
        return down >= 0 ? $"De-escalate if STFT is at most {Fixed(down, 2)}, else stay" : "Stay";
    }

    private static IEnumerable<Block> Ranks(Boin12 boin12, int[] sizes)
    {
        var ranks = boin12.Ranks(sizes);
        return
        [
            .. sizes.Select(patients => new Table(
                $"BOIN12 desirability ranks with {Count(patients, "patient")}, by number of responses",
                ["Toxicities", .. Enumerable.Range(0, patients + 1).Select(count => $"{count}")],
                [
                    .. ranks
                        .Where(cell => cell.Patients == patients)
                        .GroupBy(cell => cell.Toxicities)
                        .Select(row =>
                            (Entry[])[$"{row.Key}", .. row.Select(cell => cell.Rank is { } rank ? $"{rank}" : "E")]
                        ),
                ]
            )),
            new Paragraph(
                $"An untried dose ranks {ranks[0].Rank}, and E is inadmissible. De-escalate when the boundary says "
                    + "so. Otherwise take the highest rank among the current dose and its neighbours, "
                    + $"leaving out the dose above when {Boin12.SettledAt} or more patients are "
                    + "past the escalation boundary.",
                Tone.Note
            ),
        ];
    }

    // A model's choice depends on every dose's counts, so it has no fixed table. These are its first decisions.
    private static IEnumerable<Block> Paths(BuiltInDesign design, EscalationPlan plan, int[] sizes)
    {
        var paths = DosePaths.FromStart(design, cohorts: plan.CohortSize > 3 ? 2 : 3);
        return
        [
            DosePathsSection.Listed(paths, "The first cohorts, on toxicity alone"),
            new Paragraph(
                "This method's choice depends on every dose's counts, so it has no fixed boundaries. "
                    + "During a trial, each update looks one cohort ahead.",
                Tone.Note
            ),
            new Table(
                "Elimination",
                Header(sizes),
                [Row("Eliminate if toxicities are at least", sizes, plan.Elimination.Eliminates, largest: false)]
            ),
        ];
    }
}
