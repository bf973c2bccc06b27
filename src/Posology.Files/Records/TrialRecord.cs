using System.Security.Cryptography;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Steps;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Files.Records;

/// <summary>
/// A live trial's record: one file, to which entries are only ever added. Each operation happens whole or not at all.
/// Any of them throws <see cref="InvalidInputException"/> if it is refused, and <see cref="BrokenRecordException"/> if
/// the file has been altered. Asking again for what has just been done records nothing.
/// </summary>
/// <param name="path">The file.</param>
/// <param name="author">Who is making the entries; by default the user's login name.</param>
public sealed class TrialRecord(string path, string? author = null)
{
    private const int LongestText = 2000;

    /// <summary>Work out what would follow, and record nothing. A start or an assignment cannot be tried out.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>If it is cancelled before an entry is committed, nothing is recorded.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The hash of the last entry that the author saw. If the record has another by now, an entry is refused.
    /// </summary>
    public string? ExpectedLastHash { get; init; }

    internal string FilePath => path;

    /// <summary>Whether a file is of the kind that records are, and not text.</summary>
    public static bool IsRecord(string path) => RecordStore.IsDatabase(path);

    /// <summary>Freezes a study in a new record.</summary>
    /// <param name="study">The study, which the record keeps as it was written.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="precision">Real patients need the full one.</param>
    /// <param name="seed">For a rehearsal: the randomisation's seed, which is otherwise drawn at random.</param>
    public TrialHistory Start(
        TomlFile study,
        string? design = null,
        Precision precision = Precision.Full,
        ulong? seed = null
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        RefuseDryRun("A start");
        using var figures = new InvariantCulture();
        var read = StudyFile.Parse(study.Text, study.Name);
        seed ??= BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var request = new StartRequest(study.Text, read.BuiltIn(design).Name, seed.Value, precision);
        var outcome = TrialConduct.Begin(request, _ => read.RulesOf(request.Design), new(precision));
        return new([RecordStore.Create(path, Author(), new(request, outcome.Result), study.Bytes, Cancellation)]);
    }

    /// <summary>Reads the record, and checks its hash chain.</summary>
    public TrialHistory Read() => new(RecordStore.Use(path, writes: false, store => store.Entries, Cancellation));

    /// <summary>Hands in the data, and takes any look that is due.</summary>
    /// <param name="snapshot">Every patient so far.</param>
    /// <param name="reason">Needed to correct earlier data, or to proceed.</param>
    public TrialHistory Update(Snapshot snapshot, string? reason = null)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        reason = snapshot.Proceed
            ? RequireReason(reason, "proceeding without the planned patients or outcomes")
            : Line(reason, "reason");
        if (snapshot.AsOf > DateOnly.FromDateTime(DateTime.UtcNow).AddDays(1))
            throw new InvalidInputException("the date of the data is in the future; correct it.");
        if (snapshot.AsOf?.Year < DateReader.EarliestYear)
            throw new InvalidInputException("the date of the data is too early to be real; correct its year.");
        return Append(history => SnapshotReading.Request(snapshot, history, reason));
    }

    /// <summary>
    /// Draws a new patient's dose. One who was assigned before keeps it, unless it may no longer be given.
    /// </summary>
    /// <param name="patient">The identifier, as it will appear in the data.</param>
    /// <param name="stratum">Needed if the study has strata.</param>
    public Assignment Assign(string patient, string? stratum = null)
    {
        // A draw that was seen and not recorded would let someone choose who gets which dose.
        RefuseDryRun("An assignment");
        patient = CheckedId(patient);
        var history = Append(new AssignRequest(patient) { Stratum = stratum });
        if (history.IsRepeat && Assignments.WhyNotConfirmed(patient, history.Position, history.Standing) is { } why)
            throw new InvalidInputException(why);
        RefuseIfAnotherStratum(patient, stratum, history);
        return new(history, patient, history.Position.AssignedDose(patient)!.Value);
    }

    /// <summary>
    /// The same for those who enrol: neither its answer nor its refusals give a count, an outcome or anyone else's dose.
    /// An identifier that is already in the trial is logged, and gets its dose only if that patient is still waiting for
    /// it and may have it.
    /// </summary>
    /// <param name="patient">The identifier, as it will appear in the data.</param>
    /// <param name="stratum">Needed if the study has strata.</param>
    public BlindedAssignment AssignBlinded(string patient, string? stratum = null)
    {
        RefuseDryRun("An assignment");
        patient = CheckedId(patient);
        var history = Append(before =>
        {
            if (before.Position.Seats.ContainsKey(patient) || before.Position.RenamedFrom(patient) is not null)
                return (new RepeatRequest(patient) { Stratum = stratum }, null);
            return before.Blinded.IsOpen
                ? (new AssignRequest(patient) { Stratum = stratum }, null)
                : throw before.Blinded.NoPlace();
        });

        var entry = history.Latest;
        if (entry.Result.AssignedLevel is not { } level)
            throw history.Blinded.UnansweredRepeat(patient);
        return new(patient, level - 1, history.Position.Protocol, entry.Request is RepeatRequest, history.Blinded);
    }

    /// <summary>Records a committee's departure from the design.</summary>
    /// <param name="departure">What it decided.</param>
    /// <param name="reason">Why.</param>
    /// <param name="seenHash">
    /// That of the last entry that it saw. If another has been made since, this is refused.
    /// </param>
    public TrialHistory Override(Departure departure, string reason, string? seenHash = null)
    {
        ArgumentNullException.ThrowIfNull(departure);
        var request = new OverrideRequest(
            departure.InLevels(),
            [.. departure.WithdrawPatients.Select(id => id.Trim())]
        );
        return AppendIfUnchanged(request with { Reason = RequireReason(reason, "an override") }, seenHash);
    }

    /// <summary>Replaces the study from the next look on. It may add doses.</summary>
    public TrialHistory Amend(TomlFile study, string reason)
    {
        ArgumentNullException.ThrowIfNull(study);
        reason = RequireReason(reason, "an amendment");
        return Append(history =>
        {
            string text = WithLatestMapping(study.Text, study.Name, history);

            // Asked here, a fault is blamed on the file that was given.
            RecordedStudy.Parse(text, study.Name).BuiltIn(history.Position.Start.Design);
            return (new AmendRequest(text) { Reason = reason }, study.Bytes);
        });
    }

    /// <summary>
    /// Changes how exports are read. It takes the file's <c>[patients]</c> table, and nothing else of it.
    /// </summary>
    public TrialHistory Remap(TomlFile mapping, string? reason = null) =>
        Append(history =>
        {
            var study = PatientFile.WithMapping(history.Study, mapping);
            var request = new RemapRequest(TomlWriter.Write(study.Source)) { Reason = Line(reason, "reason") };
            return (request, mapping.Bytes);
        });

    /// <summary>Records the committee's answer that the trial goes on, despite the safety holds in force.</summary>
    /// <param name="reason">Why.</param>
    /// <param name="seenHash">That of the last entry that it saw, so that it lifts no hold raised since.</param>
    public TrialHistory LiftHolds(string reason, string? seenHash = null) =>
        Answered(Answer.Continue, reason, seenHash);

    /// <summary>Records the committee's answer that every dose under a safety hold is closed.</summary>
    /// <param name="reason">Why.</param>
    /// <param name="seenHash">That of the last entry that it saw.</param>
    public TrialHistory CloseHeldDoses(string reason, string? seenHash = null) =>
        Answered(Answer.Close, reason, seenHash);

    /// <summary>Suspends enrolment, keeping the cohort or block under way.</summary>
    public TrialHistory Pause(string reason) => Append(new PauseRequest { Reason = RequireReason(reason, "a pause") });

    /// <summary>Ends a pause.</summary>
    public TrialHistory Resume(string reason) =>
        Append(new ResumeRequest { Reason = RequireReason(reason, "resuming") });

    /// <summary>Changes a patient's identifier.</summary>
    public TrialHistory Rename(string from, string to, string reason)
    {
        ArgumentNullException.ThrowIfNull(from);
        return Append(
            new RenameRequest(from.Trim(), CheckedId(to)) { Reason = RequireReason(reason, "a new identifier") }
        );
    }

    /// <summary>Checks the hash chain, and replays every decision and draw.</summary>
    /// <param name="minutedHash">
    /// A hash from the minutes, or its first 12 characters, which some entry must have.
    /// </param>
    public VerifiedRecord Verify(string? minutedHash = null)
    {
        using var figures = new InvariantCulture();
        var history = Read();
        var minuted = minutedHash is null ? null : Verification.Find(history, minutedHash);
        return new(history, Verification.Replay(history, Cancellation), minuted);
    }

    /// <summary>Copies the record safely, even while it is in use, and returns the last entry copied.</summary>
    /// <param name="copy">A new file, or an earlier backup of this record.</param>
    public EntryStamp Backup(string copy) => new(RecordCopies.Backup(path, copy, Cancellation));

    private static void RefuseIfAnotherStratum(string patient, string? stratum, TrialHistory history)
    {
        string? recorded = history.Position.Seats[patient].Stratum;
        if (stratum is null || stratum == recorded)
            return;
        string how = recorded is null ? "with no stratum" : $"in the stratum '{recorded}'";
        throw new InvalidInputException($"{patient} has already been assigned, {how}; that draw stands.");
    }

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

    private static string CheckedId(string patient)
    {
        ArgumentNullException.ThrowIfNull(patient);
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

    private void RefuseDryRun(string what)
    {
        if (IsDryRun)
            throw new InvalidOperationException($"{what} cannot be a dry run.");
    }

    private TrialHistory Answered(Answer answer, string reason, string? seenHash) =>
        AppendIfUnchanged(
            new AnswerRequest(answer) { Reason = RequireReason(reason, "an answer to a hold") },
            seenHash
        );

    private TrialHistory AppendIfUnchanged(Request request, string? seenHash) =>
        Append(history =>
            seenHash is null || seenHash == history.Latest.Hash
                ? (request, null)
                : throw new InvalidInputException(
                    "the record has changed since you read it; read the alerts again, then answer."
                )
        );

    // Reading an export or fitting a model can take many seconds. Neither touches the record, so either can be walked away from.
    private T UntilCancelled<T>(Func<T> work) =>
        Cancellation.CanBeCanceled
            ? Task.Run(work, Cancellation).WaitAsync(Cancellation).GetAwaiter().GetResult()
            : work();

    private TrialHistory Append(Request request) => Append(_ => (request, null));

    /// <param name="ask">Gives the request, and the file to store with it.</param>
    private TrialHistory Append(Func<TrialHistory, (Request Request, byte[]? File)> ask) =>
        RecordStore.Use(path, writes: !IsDryRun, store => Append(store, ask), Cancellation);

    private TrialHistory Append(RecordStore store, Func<TrialHistory, (Request Request, byte[]? File)> ask)
    {
        using var figures = new InvariantCulture();
        var history = new TrialHistory(store.Entries);
        if (ExpectedLastHash is not null && ExpectedLastHash != history.Latest.Hash)
            throw new InvalidInputException("the record has changed since you read it; read it again, then decide.");
        var (request, file) = UntilCancelled(() => ask(history));
        history.IsRepeat = Repeats.IsRepeat(
            request,
            history.Position,
            [.. history.Entries.Select(entry => entry.Request)]
        );
        if (history.IsRepeat)
            return history;

        var outcome = UntilCancelled(() => TrialConduct.Apply(history.Position, request, history.Fits));
        var entry = IsDryRun
            ? new(history.Entries.Count + 1, "", Author(), Provenance.Version, "", "", request, outcome.Result)
            : store.Append(Author(), new(request, outcome.Result), file);
        history.Add(entry, outcome);
        return history;
    }
}
