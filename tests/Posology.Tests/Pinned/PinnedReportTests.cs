using System.Text;
using System.Text.RegularExpressions;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Reports;
using Posology.Reports.Documents;

namespace Posology.Tests.Pinned;

/// <summary>The words and figures of each kind's reports, so that a change to any of them shows as a diff.</summary>
public sealed partial class PinnedReportTests : Scratch
{
    private const string AllParts = "all-parts";
    private const string OwnWords = "own-words";
    private const int Trials = 20;

    public static TheoryData<string> Names => [.. PinnedStudies.Kinds.Keys, AllParts, OwnWords];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheSimulationReportIsUnchanged(string name)
    {
        var run = StudyRun.Simulation(StudyFile.Parse(StudyNamed(name)), new() { Trials = Trials }).Run(Folder);
        AssertMatches($"{name}/simulation.txt", SimulationReport.Of(run, Trials).Blocks.SelectMany(Lines));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void TheAnalysisIsUnchanged(string name)
    {
        string study = Write("study.toml", StudyNamed(name));
        var outcome = Run("analyze", study, Write("patients.csv", ExportsOfOneTrial(name)[^1]));
        AssertMatches($"{name}/analyze.txt", [outcome.Succeeded(), outcome.Errors]);
    }

    /// <summary>The committee's report is taken halfway, and the status then and at the end.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void ALiveTrialsStatusAndReportAreUnchanged(string name)
    {
        var record = new TrialRecord(At("study.trial"), "the statistician");
        record.Start(TomlFile.FromText(StudyNamed(name), "study.toml"), seed: 1, precision: Precision.Simulation);
        string[] exports = ExportsOfOneTrial(name);
        int half = (exports.Length + 1) / 2;

        HandIn(exports[..half]);
        var report = CommitteeReport.Of(record.Read());
        string halfway = Run("trial", "status", At("study.trial")).Succeeded();
        HandIn(exports[half..]);
        string last = Run("trial", "status", At("study.trial")).Succeeded();

        AssertMatches($"{name}/committee.txt", [report.Title, report.Subtitle, .. report.Blocks.SelectMany(Lines)]);
        AssertMatches($"{name}/status.txt", ["# Halfway", halfway, "# At the end", last]);

        void HandIn(string[] files)
        {
            foreach (string file in files)
                record.Update(new(Encoding.UTF8.GetBytes(file), "export.csv"));
        }
    }

    [Fact]
    public void NoSnapshotOutlivesItsCase() =>
        Assert.Empty(
            Directory.GetDirectories(Snapshots.Folder).Select(Path.GetFileName).Except(Names.Select(row => row.Data))
        );

    private static string StudyNamed(string name) =>
        PinnedStudies.Doses
        + name switch
        {
            AllParts => """
                calendar = { accrual_rate = 1, dropout_rate = 0.03, sentinel_patients = 1, sentinel_window = 0.5 }
                [[design]]
                kind = "boin"
                cohorts = 5
                titration = true
                backfill = true
                expansion.per_dose = 12
                """,
            OwnWords => """
                title = "A study in its own words"
                dose_unit = "mg"
                endpoints = { toxicity = "DLT", response = "ORR", survival = "PFS", biomarker = "ctDNA" }
                [[design]]
                kind = "demo"
                [[design]]
                kind = "3+3"
                """,
            _ => $"[[design]]\n{PinnedStudies.Kinds[name]}",
        }
        + $"\n{PinnedStudies.Middle}";

    /// <summary>What was known at each decision of one simulated trial, as patient files.</summary>
    private static string[] ExportsOfOneTrial(string name)
    {
        var study = StudyFile.Parse(StudyNamed(name));
        return [.. Steps(study.Cells[0], trial: 0).Skip(1).Select(step => SnapshotWriter.Write(step.Patients, study))];
    }

    // Cells are not padded, so that a change to one of them changes one line. Of a chart, only the words are kept.
    private static IEnumerable<string> Lines(Block block) =>
        block switch
        {
            Heading heading => ["", $"{new string('#', heading.Level)} {heading.Text}"],
            Paragraph paragraph => [paragraph.Tone == Tone.Warning ? $"! {paragraph.Text}" : paragraph.Text],
            Bullets bullets => bullets.Items.Select(item => $"- {item}"),
            Listing listing => [listing.Text],
            Table table =>
            [
                $"Table: {table.Caption}",
                $"  {string.Join(" | ", table.Header)}",
                .. table.Rows.Select(row =>
                    $"  {string.Join(" | ", row.Select(cell => cell.Marked ? $"[{cell.Text}]" : cell.Text))}"
                ),
            ],
            Figure figure =>
            [
                $"Figure: {figure.Caption}",
                .. figure.Drawings.Select(drawing => $"  {string.Join(" | ", WordsIn(drawing))}").Distinct(),
            ],
            _ => throw new NotSupportedException($"A snapshot cannot yet show a {block.GetType().Name}."),
        };

    private static IEnumerable<string> WordsIn(Drawing drawing) =>
        drawing.Shapes.OfType<Label>().Select(label => label.Text).Where(text => text.Any(char.IsLower)).Distinct();

    private void AssertMatches(string name, IEnumerable<string> lines)
    {
        string text = string.Join('\n', lines)
            .ReplaceLineEndings("\n")
            .Replace(Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
            .Replace(Provenance.Version, "VERSION", StringComparison.Ordinal);
        text = Hash().Replace(Time().Replace(text, "TIME"), "HASH");
        text = TableRule().Replace(text, "---");
        Snapshots.AssertMatches(name, text.Trim().Split('\n').Select(line => line.TrimEnd()));
    }

    [GeneratedRegex(@"\d{4}-\d\d-\d\d([ T]\d\d:\d\d:\d\dZ?)?")]
    private static partial Regex Time();

    [GeneratedRegex(@"(?<![\w.])([0-9a-f]{64}|[0-9a-f]{12})\b")]
    private static partial Regex Hash();

    [GeneratedRegex("─+")]
    private static partial Regex TableRule();
}
