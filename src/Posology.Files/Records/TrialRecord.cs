using System.Security.Cryptography;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Steps;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Files.Records;

/// <summary>A data export handed to the record.</summary>
internal sealed record Snapshot(Export Export, DateOnly? AsOf = null, bool Proceed = false)
{
    public Snapshot(byte[] content, string name, DateOnly? asOf = null, bool proceed = false)
        : this(Export.Of(content, name), asOf, proceed) { }
}

/// <summary>
/// The operations on one trial's record. Each is a single transaction: it happens whole or not at all. What comes of
/// a request is for <see cref="TrialConduct"/> to say.
/// </summary>
internal sealed class TrialRecord(string path, string? author = null)
{
    private const int LongestText = 2000;

    /// <summary>Work out what would follow, and record nothing.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>If it is cancelled before an entry is committed, nothing is recorded.</summary>
    public CancellationToken Cancellation { get; init; }

    public TrialHistory Start(
        byte[] studyFile,
        string studyName,
        string? design = null,
        Precision precision = Precision.Full,
        ulong? seed = null
    )
    {
        string text = StudyFile.Decode(studyFile, studyName);
        var study = StudyFile.Parse(text, studyName);
        seed ??= BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var request = new StartRequest(text, study.BuiltIn(design).Name, seed.Value, precision);
        var outcome = TrialConduct.Begin(request, _ => study.RulesOf(request.Design), new(precision));
        return new([RecordStore.Create(path, Author(), new(request, outcome.Result), studyFile, Cancellation)]);
    }

    public TrialHistory Read() => new(RecordStore.Use(path, writes: false, store => store.Entries, Cancellation));

    public TrialHistory Update(Snapshot snapshot, string? reason = null)
    {
        reason = snapshot.Proceed
            ? RequireReason(reason, "proceeding without the planned patients or outcomes")
            : Line(reason, "reason");
        if (snapshot.AsOf > DateOnly.FromDateTime(DateTime.UtcNow).AddDays(1))
            throw new InvalidInputException("the date of the data is in the future; correct it.");
        return Append(history => ReadSnapshot(snapshot, history, reason));
    }

    /// <summary>A patient who was assigned before keeps their level, and nothing is recorded.</summary>
    public TrialHistory Assign(string patient, string? stratum = null)
    {
        patient = CheckedId(patient);
        var history = Append(new AssignRequest(patient) { Stratum = stratum });
        if (!history.IsRepeat)
            return history;

        Assignments.RefuseIfBarred(patient, history.Standing);
        string? recorded = history.Position.Seats[patient].Stratum;
        if (stratum is not null && stratum != recorded)
            throw new InvalidInputException(
                $"{patient} has already been assigned, {(recorded is null ? "with no stratum" : $"in the stratum '{recorded}'")}; that draw stands."
            );
        return history;
    }

    /// <param name="seenHash">As for an answer. An amendment since may have given its levels other doses.</param>
    public TrialHistory Override(CommitteeOverride change, string[] withdrawn, string? reason, string? seenHash = null)
    {
        var request = new OverrideRequest(change, [.. withdrawn.Select(patient => patient.Trim())]);
        return AppendIfUnchanged(request with { Reason = RequireReason(reason, "an override") }, seenHash);
    }

    public TrialHistory Amend(byte[] studyFile, string studyName, string? reason)
    {
        reason = RequireReason(reason, "an amendment");
        return Append(history =>
        {
            string text = WithLatestMapping(StudyFile.Decode(studyFile, studyName), studyName, history);

            // Asked here, a fault is blamed on the file that was given.
            StudyFile.Parse(text, studyName).BuiltIn(history.Position.Start.Design);
            return (new AmendRequest(text) { Reason = reason }, studyFile);
        });
    }

    /// <summary>Takes the [patients] table of a file, and nothing else of it.</summary>
    public TrialHistory Remap(byte[] mappingFile, string name, string? reason = null) =>
        Append(history =>
        {
            var study = MappingFile.Apply(history.Study, StudyFile.Decode(mappingFile, name), name);
            return (new RemapRequest(TomlWriter.Write(study.Source)) { Reason = Line(reason, "reason") }, mappingFile);
        });

    /// <param name="seenHash">The last entry that whoever answers has seen. They must not lift a hold raised since.</param>
    public TrialHistory Answer(Answer answer, string? reason, string? seenHash = null) =>
        AppendIfUnchanged(
            new AnswerRequest(answer) { Reason = RequireReason(reason, "an answer to a hold") },
            seenHash
        );

    public TrialHistory Pause(string? reason) => Append(new PauseRequest { Reason = RequireReason(reason, "a pause") });

    public TrialHistory Resume(string? reason) =>
        Append(new ResumeRequest { Reason = RequireReason(reason, "resuming") });

    public TrialHistory Rename(string from, string to, string? reason) =>
        Append(new RenameRequest(from.Trim(), CheckedId(to)) { Reason = RequireReason(reason, "a new identifier") });

    // An amended study is usually the old file edited, and must not quietly undo a mapping made since.
    private static string WithLatestMapping(string text, string name, TrialHistory history)
    {
        var amended = StudyFile.ParseSettings(text, name);
        var handedIn = history.Entries.Where(entry => entry.Request is StartRequest or AmendRequest);
        var earlier = handedIn.Select(entry => StudyFile.ParseSettings(history.PositionAfter(entry).StudyText, name));
        bool isRemapped = history.Entries.Any(entry => entry.Request is RemapRequest);
        bool hasOldMapping = earlier.Any(study => MappingFile.AreSame(study, amended));
        var inForce = history.Study.Source;
        return isRemapped && hasOldMapping
            ? TomlWriter.Write(amended.Set(MappingFile.Key, inForce[MappingFile.Key]))
            : text;
    }

    private static (Request, byte[]?) ReadSnapshot(Snapshot snapshot, TrialHistory history, string? reason)
    {
        var position = history.Position;
        var table = new ExportReader(snapshot.Export, history.Study, position.Design)
        {
            AcceptsOffList = IsVouchedFor,
        }.Read(snapshot.AsOf);
        if (table.GivesLevels && position.IsRenumbered)
        {
            throw new InvalidInputException(
                "this file gives doses as levels, which an amendment has renumbered; give amounts or labels.",
                snapshot.Export.Name
            );
        }

        var (content, storedAs) = snapshot.Export.ForRecord(table.Receipt);
        var warnings = table.Warnings.Select(warning => warning with { File = Path.GetFileName(warning.File) });
        var request = new UpdateRequest(
            Path.GetFileName(snapshot.Export.Name),
            table.AsOf,
            table.Rows,
            snapshot.Proceed
        )
        {
            Reason = reason,
            FileWarnings = [.. warnings.Select(warning => warning.ToString())],
            Receipt = table.Receipt,
            StoredAs = storedAs,
        };
        return (request, content);

        // An amount that is not on the list is far more often a slip of the keyboard than of the pharmacy.
        bool IsVouchedFor(string id, double amount) =>
            reason is not null || position.Snapshot.Any(patient => patient.HasId(id) && patient.OffListDose == amount);
    }

    private static string CheckedId(string patient)
    {
        patient = patient.Trim();
        return PatientRows.FaultInId(patient) is { } fault
            ? throw new InvalidInputException($"the patient's identifier {fault}.")
            : patient;
    }

    private static string RequireReason(string? reason, string purpose) =>
        Line(reason, "reason") ?? throw new InvalidInputException($"{purpose} needs a reason, which the record keeps.");

    private static string? Line(string? text, string what)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        if (text.Length > LongestText)
            throw new InvalidInputException($"the {what} is longer than {LongestText} characters.");
        return string.Concat(text.Trim().Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    private string Author() => Line(author, "author") ?? Line(Environment.UserName, "author") ?? "unknown";

    private TrialHistory AppendIfUnchanged(Request request, string? seenHash) =>
        Append(history =>
            seenHash is null || seenHash == history.Latest.Hash
                ? (request, null)
                : throw new InvalidInputException(
                    "the record has changed since you read it; read the alerts again, then answer."
                )
        );

    private TrialHistory Append(Request request) => Append(_ => (request, null));

    /// <param name="ask">Gives the request, and the file to store with it.</param>
    private TrialHistory Append(Func<TrialHistory, (Request Request, byte[]? File)> ask) =>
        RecordStore.Use(path, writes: !IsDryRun, store => Append(store, ask), Cancellation);

    private TrialHistory Append(RecordStore store, Func<TrialHistory, (Request Request, byte[]? File)> ask)
    {
        var history = new TrialHistory(store.Entries);
        var (request, file) = ask(history);
        history.IsRepeat = Repeats.IsRepeat(
            request,
            history.Position,
            [.. history.Entries.Select(entry => entry.Request)]
        );
        if (history.IsRepeat)
            return history;

        var outcome = TrialConduct.Apply(history.Position, request, history.Fits);
        var entry = IsDryRun
            ? new(history.Entries.Count + 1, "", Author(), Provenance.Version, "", "", request, outcome.Result)
            : store.Append(Author(), new(request, outcome.Result), file);
        history.Add(entry, outcome);
        return history;
    }
}
