using System.Security.Cryptography;
using System.Text;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Pinned;

/// <summary>
/// No simulated figure may change unnoticed. A case is one design under one calendar, with 50 seeded trials in each
/// of four scenarios. These tests say that the figures are as they were; others say that they are right.
/// </summary>
public sealed class PinnedSimulationTests
{
    private const int TrialsInAScenario = 50;

    private static readonly (string Name, string Settings)[] Calendars =
    [
        ("untimed", ""),
        ("timed", "calendar = { accrual_rate = 3 }"),
        (
            "dropout",
            "calendar = { accrual_rate = 3, arrivals = \"uniform\", dropout_rate = 0.05, final_follow_up = 2 }"
        ),
        ("sentinels", "calendar = { accrual_rate = 3, sentinel_patients = 1, sentinel_window = 0.5 }"),
    ];

    private static readonly Lazy<Case[]> Cases = new(() =>
        [
            .. CasesOf(PinnedStudies.Kinds, Calendars),
            .. CasesOf(
                PinnedStudies.Variants,
                [.. Calendars.Where(calendar => calendar.Name is "untimed" or "dropout")]
            ),
        ]
    );

    [Fact]
    public void SimulatedFiguresAreUnchanged() =>
        Snapshots.AssertMatches(
            "figures.txt",
            [
                "# Case, mean percentage correct, mean patients, and a digest of every figure but held_percent",
                .. Cases.Value.Select(each =>
                    $"{each.Name, -36}{each.Results.Average(result => result.CorrectPercent.Value), 6:F1}"
                    + $"{each.Results.Average(result => result.MeanPatients.Value), 9:F3}  {Digest(each.Results)}"
                ),
            ]
        );

    // A hold is counted and then lifted, so a new cause of holds changes this file and must leave figures.txt alone.
    [Fact]
    public void TheShareOfTrialsHeldIsUnchanged() =>
        Snapshots.AssertMatches(
            "held.txt",
            [
                "# Case, and held_percent in each scenario",
                .. Cases.Value.Select(each =>
                    $"{each.Name, -36}"
                    + string.Concat(each.Results.Select(result => $"{result.HeldPercent?.Value, 4:F0}"))
                ),
            ]
        );

    [Fact]
    public void EveryKindOfDesignIsPinned() =>
        Assert.All(RandomStudies.Kinds, kind =>
            Assert.Contains(
                kind.Data.Item2 is { } rules ? $"{kind.Data.Item1}-{rules}" : kind.Data.Item1,
                PinnedStudies.Kinds.Keys
            )
        );

    private static IEnumerable<Case> CasesOf(
        OrderedDictionary<string, string> designs,
        (string Name, string Settings)[] calendars
    ) =>
        from design in designs
        from calendar in calendars
        select new Case($"{design.Key}/{calendar.Name}", ResultsOf(design.Value, calendar.Settings));

    private static IReadOnlyList<OperatingCharacteristics> ResultsOf(string design, string calendar) =>
        Simulate(
            StudyFile.Parse(
                $"{PinnedStudies.Doses}{calendar}\n[[design]]\n{design}\n"
                    + PinnedStudies.Middle
                    + PinnedStudies.OtherScenarios
            ),
            TrialsInAScenario
        );

    private static string Digest(IEnumerable<OperatingCharacteristics> results) =>
        Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', results.SelectMany(Figures))))
        )[..16];

    // Only the public figures, so that the way in which they are stored is free to change. A reason for which no trial
    // stopped is left out, so that a new reason changes no digest.
    private static IEnumerable<string> Figures(OperatingCharacteristics result) =>
        [
            .. result.SelectedPercent.Select(selected => Text(selected)),
            .. result.MeanPatientsByDose.Select(patients => $"{patients:F6}"),
            Text(result.NoSelectionPercent),
            Text(result.CorrectPercent),
            Text(result.LowestOptimalPercent),
            Text(result.MeanPatients),
            Text(result.OverdosedPatients),
            Text(result.OverdoseSelectionPercent),
            Text(result.MeanDuration),
            $"{result.PatientsP10} {result.PatientsP90} {result.MeanToxicities:F6}",
            .. Enum.GetValues<StopReason>()
                .Where(reason => result.StoppedPercent(reason) > 0)
                .Select(reason => $"{reason} {result.StoppedPercent(reason):F6}"),
        ];

    private static string Text(Estimate? estimate) => $"{estimate?.Value:F6} {estimate?.Error:F6}";

    private sealed record Case(string Name, IReadOnlyList<OperatingCharacteristics> Results);
}
