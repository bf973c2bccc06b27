using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>A simulation small enough to follow every edit.</summary>
internal static class QuickLook
{
    private const int MostDesigns = 3;
    private const int MostScenarios = 12;
    private const int TrialsADesign = 360;
    private const int MostTrials = 120;

    /// <param name="design">The design being edited, from 0, which must be among those shown.</param>
    public static IEnumerable<Block> Of(Study study, int design, CancellationToken cancellation)
    {
        study = study.Content.Sweeps.Count > 0 ? Study.Create(study.Source.Without("sweep")) : study;
        if (study.Content.Scenarios is not [var first, ..] all)
            return [new Paragraph("Add a scenario to see how the designs do.", Tone.Note)];

        var scenarios = all.Where(scenario => scenario.IsRandom == first.IsRandom)
            .Take(first.IsRandom ? MostTrials : MostScenarios)
            .ToList();
        var designs = study.Designs.Skip(design).Take(1).Union(study.Designs).Take(MostDesigns);
        var options = new SimulationOptions
        {
            Trials = Math.Min(MostTrials, TrialsADesign / scenarios.Count),
            Designs = [.. designs.Select(each => each.Name)],
            Scenarios = [.. scenarios.Select(scenario => scenario.Name)],
        };
        var run = new RunResults(new(study, options), study.Simulate(options, null, cancellation), null, version: "");
        var labels = run.Groups(run.Designs[0], withMean: true).Select(group => group.Label).ToList();
        Estimate?[][] correct =
        [
            .. labels.Select((_, row) => run.Designs.Select(name => Correct(name, row)).ToArray()),
        ];
        var rows = labels.Zip(correct, (label, row) =>
            (Entry[])[Chart.Short(label, 30), .. row.Select(percent => Fixed(percent?.Value, 0))]
        );
        var patients = run.Designs.Select(name => Fixed(run.Of(name).Average(result => result.MeanPatients.Value), 0));
        double error = correct.Max(row => row.Max(percent => percent?.Error)) ?? 0;
        string[] leftOut = [.. study.Designs.Except(designs).Select(each => each.Name)];
        string omissions =
            leftOut.Length == 0
                ? ""
                : $" It shows {MostDesigns} designs at a time; open {Phrases.Some(leftOut)} to see the rest.";
        return
        [
            .. StudyChecks.MixedAims(run.Plan.Cells) is { } mixed
                ? [new Paragraph(mixed, Tone.Warning)]
                : Array.Empty<Block>(),
            new Table(
                "Correct choices (%)",
                ["Scenario", .. run.Designs.Select(name => Chart.Short(name, 24))],
                [.. rows, ["Mean patients", .. patients]]
            ),
            new Paragraph(
                $"From only {Count(run.Plan.Trials, "trial")} in each of {Count(scenarios.Count, "scenario")}, "
                    + $"so a percentage may be out by {Fixed(2 * error, 0)} points. Use Run for figures to quote.{omissions}",
                Tone.Note
            ),
        ];

        // Designs with different aims can group random scenarios differently.
        Estimate? Correct(string name, int row) =>
            run.Groups(name, withMean: true).Find(group => group.Label == labels[row]) is { } group
                ? run.Mean(name, group, result => result.CorrectPercent)
                : null;
    }
}
