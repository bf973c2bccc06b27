using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Writing;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports;

/// <summary>One simulated trial, look by look. It is simulated when first read.</summary>
public sealed class TrialTrace
{
    private readonly SimulationPlan plan;
    private readonly Cell cell;

    private TrialTrace(SimulationPlan plan, Cell cell, int trial)
    {
        this.plan = plan;
        this.cell = cell;
        Trial = trial;
    }

    /// <summary>The design's name, followed by any swept settings in brackets.</summary>
    public string Design => cell.Label;

    /// <summary>The scenario's name.</summary>
    public string Scenario => cell.Scenario.Name;

    /// <summary>Its number in a simulation with the same seed, from 1.</summary>
    public int Trial { get; }

    /// <summary>How many times the rules were applied to patients.</summary>
    public int LookCount => Trace.Looks.Count;

    /// <summary>What was known at each decision after the first, waits included.</summary>
    public IReadOnlyList<IReadOnlyList<Patient>> Snapshots =>
        [.. Trace.Steps.Skip(1).Select(step => step.Patients.AsReadOnly())];

    private TraceSection Trace => field ??= new(cell, plan.Seed, Trial);

    /// <summary>That trial of each design in each scenario that the options choose.</summary>
    /// <param name="study">The study.</param>
    /// <param name="trial">From 1.</param>
    /// <param name="options">The seed, the designs and the scenarios.</param>
    /// <exception cref="InvalidInputException">
    /// The number or an option is wrong, or the study has no scenario.
    /// </exception>
    public static IReadOnlyList<TrialTrace> All(Study study, int trial, SimulationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        var plan = new SimulationPlan(study, options ?? new());
        if (trial is < 1 or > TrialRange.MostTrials)
            throw new InvalidInputException($"a trace takes a trial's number, from 1 to {TrialRange.MostTrials}.");
        return [.. plan.Cells.Select(cell => new TrialTrace(plan, cell, trial))];
    }

    /// <summary>The whole trial, in the layout of the paper's Table 1.</summary>
    public Section Whole() =>
        Section.Of(() => Vocabulary.Of(plan.Study).Say([new Heading(1, Trace.Title), .. Trace.Blocks()]));

    /// <summary>
    /// Writes its snapshots as snapshot-001.csv and so on. They replace only an earlier trial's that nobody has edited.
    /// </summary>
    /// <returns>The names of any other files there that could be taken for this trial's later snapshots.</returns>
    /// <exception cref="InvalidInputException">Something else is in the way, or the folder cannot be written.</exception>
    public IReadOnlyList<string> SaveSnapshots(string folder)
    {
        var output = new OutputFolder(folder);
        using var alone = output.Lock();
        (string Name, string Text)[] files =
        [
            .. Snapshots.Select(
                (patients, index) =>
                    (Invariant($"snapshot-{index + 1:000}.csv"), PatientFile.ToCsv(patients, plan.Study))
            ),
        ];
        (string Path, DateTime Time)[] writtenAt =
        [
            .. Directory
                .GetFiles(folder, "snapshot-*.csv")
                .Where(path => !output.HasListed(path))
                .Select(path => (path, File.GetLastWriteTimeUtc(path))),
        ];
        var kind = new OutputKind("an earlier snapshot of synthetic patients", path =>
            output.IsListed(path) || IsFromEarlierVersion(path)
        );
        output.Replace(files, Others(), staying: [], _ => kind);
        return Others();

        // With no list to go by, it must be one of a series that was written all at once, as real exports never are.
        bool IsFromEarlierVersion(string path)
        {
            bool isInSeries = writtenAt.Any(other =>
                Path.GetFileName(other.Path) != Path.GetFileName(path)
                && (other.Time - File.GetLastWriteTimeUtc(path)).Duration() < TimeSpan.FromSeconds(10)
            );
            return isInSeries && !output.HasListed(path) && SnapshotWriter.IsInEarlierLayout(path);
        }

        string[] Others() =>
            [
                .. Directory
                    .GetFiles(folder, "snapshot-*.csv")
                    .Select(path => Path.GetFileName(path))
                    .Except(files.Select(file => file.Name))
                    .Order(StringComparer.Ordinal),
            ];
    }

    /// <summary>One look, and the doses that it would be right to select.</summary>
    /// <param name="index">From 0.</param>
    public Section Look(int index) =>
        Section.Of(() =>
        {
            Block[] look = [.. Trace.Look(index, alwaysTabulate: true)];
            var rightDoses = new Paragraph(Trace.RightDoses, Tone.Note);
            return Vocabulary.Of(plan.Study).Say([.. look, .. DoseRows.Legend(look), rightDoses]);
        });
}
