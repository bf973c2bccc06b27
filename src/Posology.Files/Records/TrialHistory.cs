using System.Diagnostics.CodeAnalysis;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Conduct.Storage;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Records;

/// <summary>
/// A trial record as it was read: its entries, and where they leave the trial. Use it on one thread at a time.
/// </summary>
public sealed class TrialHistory
{
    private const string StudyName = "the record's study";

    private readonly List<RecordEntry> entries;
    private readonly List<TrialPosition> positions = [];
    private readonly Dictionary<string, Study> studies = [];
    private Standing? standing;

    internal TrialHistory(IEnumerable<RecordEntry> stored)
    {
        using var figures = new InvariantCulture();
        entries = [.. stored];
        var start = (StartRequest)entries[0].Request;
        Fits = new(start.Precision);
        positions.Add(
            Recorded.Beginning(start, entries[0].Result.Looks[0], text => StudyOf(text).RulesOf(start.Design))
        );
        foreach (var entry in entries.Skip(1))
            positions.Add(Position.After(entry.Request, entry.Result));
    }

    /// <summary>The study now in force, after any amendment.</summary>
    public Study Study => StudyOf(Position.StudyText);

    /// <summary>That study as it was written.</summary>
    public TomlFile StudyFile => TomlFile.FromText(Position.StudyText, StudyName);

    /// <summary>The trial's design.</summary>
    public Design Design => Position.Design;

    /// <summary>The decision and the alerts.</summary>
    public TrialStatus Status => new(Position, Standing);

    /// <summary>The part of that which those who enrol may see.</summary>
    public BlindedStatus Blinded => new(EnrollersView.Of(Position, Standing));

    /// <summary>Every entry, oldest first. After a dry run the last is not in the file.</summary>
    public IReadOnlyList<EntryStamp> Log => [.. entries.Select(entry => new EntryStamp(entry))];

    /// <summary>The last of them.</summary>
    public EntryStamp LastEntry => new(Latest);

    /// <summary>Whether the request that led here had been carried out before, so that nothing was recorded.</summary>
    public bool IsRepeat { get; internal set; }

    internal IReadOnlyList<RecordEntry> Entries => entries;
    internal RecordEntry Latest => entries[^1];
    internal TrialPosition Position => positions[^1];
    internal Standing Standing => standing ??= StandingToday();
    internal Fits Fits { get; }

    /// <summary>
    /// A patient's assigned dose; null if they have none, or must no longer be given it. The alerts then say why.
    /// </summary>
    public Assignment? AssignmentOf(string patient)
    {
        ArgumentNullException.ThrowIfNull(patient);
        patient = patient.Trim();
        bool isConfirmed =
            Position.AssignedDose(patient) is not null
            && Assignments.WhyNotConfirmed(patient, Position, Standing) is null;
        return isConfirmed ? new(this, patient, Position.AssignedDose(patient).GetValueOrDefault()) : null;
    }

    /// <summary>What <c>trial status --format json</c> prints.</summary>
    public string ToJson() => RecordJson.Status(this);

    /// <summary>What <c>trial log --format json</c> prints.</summary>
    public string LogToJson() => RecordJson.Log(this);

    /// <summary>
    /// Whether it is a trial of this study, as it started or as it was amended: one with the same title, doses and limits, and the
    /// same settings of the trial's design. Scenarios and the mapping may differ.
    /// </summary>
    [Experimental(Provisional.Id)]
    public bool IsOf(Study study)
    {
        ArgumentNullException.ThrowIfNull(study);
        return positions
            .Select(position => position.StudyText)
            .Distinct()
            .Any(text => ProtocolOf(StudyOf(text)) == ProtocolOf(study));

        string ProtocolOf(Study version)
        {
            var design = version.Content.Designs.FirstOrDefault(one => one.Name == Design.Name);
            object?[] parts =
            [
                version.Title,
                version.Doses,
                version.Source.Get("limits"),
                design?.Name,
                design is null || version.Source["design"] is null ? null : version.TableOf(design),
            ];
            return TomlFile.Literal(parts.Select(part => part ?? ""));
        }
    }

    internal TrialPosition PositionAfter(RecordEntry entry) => positions[entry.Number - 1];

    internal void Add(RecordEntry entry, Outcome outcome)
    {
        entries.Add(entry);
        positions.Add(outcome.Position);
        standing = outcome.Standing;
    }

    private Standing StandingToday()
    {
        using var figures = new InvariantCulture();
        return Standing.Of(Position, Fits);
    }

    private Study StudyOf(string text)
    {
        if (!studies.TryGetValue(text, out var study))
        {
            study = RecordedStudy.Parse(text, StudyName);
            studies[text] = study;
        }
        return study;
    }
}
