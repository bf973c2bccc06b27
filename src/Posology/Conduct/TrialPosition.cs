using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Designs;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>Something that the committee did, with the entry and reason that record it.</summary>
internal sealed record Minute(int Entry, string? Reason);

/// <summary>Something that the reader doubted in a file, and the facts that make it news.</summary>
internal sealed record FileWarning(string Text, string[] Facts);

/// <summary>
/// Where a trial stands after some entries: recorded facts only. <see cref="Storage.Recorded"/> puts it together.
/// </summary>
internal sealed record TrialPosition
{
    public required StartRequest Start { get; init; }

    /// <summary>Reads a study's text, which the library cannot do itself.</summary>
    public required Func<string, TrialRules> ReadRules { get; init; }
    public required string StudyText { get; init; }
    public required TrialRules Rules { get; init; }

    /// <summary>What the design and the committee call for. Only the safety gate turns it into a decision.</summary>
    public required Plan Plan { get; init; }

    /// <summary>The number of the latest entry.</summary>
    public int Entry { get; init; }

    /// <summary>The latest snapshot's dosed patients, with any at off-list doses.</summary>
    public Participant[] Snapshot { get; init; } = [];

    /// <summary>Those whom it lists with no first dose. They are in no count.</summary>
    public Participant[] Undosed { get; init; } = [];

    public DateOnly? AsOf { get; init; }

    /// <summary>Whether its times on trial are only the least that they can be, since no date of the data was given.</summary>
    public bool IsElapsedInferred { get; init; }

    /// <summary>The entry that handed it in.</summary>
    public int SnapshotEntry { get; init; }

    public FileWarning[] FileWarnings { get; init; } = [];
    public Receipt? Receipt { get; init; }

    /// <summary>What the latest snapshot corrected or removed.</summary>
    public Change[] Corrections { get; init; } = [];

    /// <summary>What the latest entry, assignments aside, did that its author may not expect.</summary>
    public EntryNote[] Notes { get; init; } = [];

    /// <summary>That entry. Whoever made it was shown the alerts, which those who only enrol may not be.</summary>
    public int ShowingEntry { get; init; }

    /// <summary>What the alerts had said before that entry.</summary>
    public ImmutableHashSet<AlertFact> ShownBefore { get; init; } = [];

    /// <summary>What they first said at it.</summary>
    public AlertFact[] NewlyShown { get; init; } = [];

    public ImmutableList<Period> Periods { get; init; } = [];
    public ImmutableDictionary<string, Seat> Seats { get; init; } =
        ImmutableDictionary.Create<string, Seat>(PatientIds.Comparer);

    /// <summary>Assigned patients whom no snapshot has yet shown as dosed, in the order of their assignment.</summary>
    public ImmutableList<string> Unreported { get; init; } = [];

    /// <summary>Those of them who were assigned before the latest snapshot, and are not listed in it.</summary>
    public ImmutableList<string> MissedBySnapshot { get; init; } = [];

    /// <summary>Those of them whom the snapshot before it missed too.</summary>
    public ImmutableList<string> MissedTwice { get; init; } = [];

    /// <summary>The seats that withdrawn patients gave up.</summary>
    public ImmutableList<Seat> Withdrawals { get; init; } = [];
    public ImmutableList<Rename> Renames { get; init; } = [];

    /// <summary>How many doses have been assigned, withdrawn patients' included. It numbers the next draw.</summary>
    public int Draws { get; init; }

    public ImmutableList<Hold> Raised { get; init; } = [];
    public ImmutableList<Hold> Answered { get; init; } = [];
    public OrderDoubt? Doubt { get; init; }
    public Minute? Pause { get; init; }

    /// <summary>By amount, when and why the committee last closed a dose.</summary>
    public ImmutableDictionary<double, Minute> CommitteeClosures { get; init; } = [];

    /// <summary>The amounts that amendments have added to the list of doses.</summary>
    public ImmutableList<double> AddedDoses { get; init; } = [];

    /// <summary>The entry of the latest amendment; 0 if there has been none.</summary>
    public int AmendmentEntry { get; init; }

    /// <summary>The entry of the latest amendment that added a dose; 0 if there has been none.</summary>
    public int AddedDoseEntry { get; init; }

    /// <summary>Whether an amendment has given some dose another level number.</summary>
    public bool IsRenumbered { get; init; }

    public BuiltInDesign Design => Rules.Design;
    public Protocol Protocol => Design.Models.Protocol;
    public TrialState State => Plan.Next;
    public bool HasEnded => Plan.Next.StopReason is not null;
    public Period Current => Periods[^1];
    public TakenLook LastLook => Periods.Select(period => period.Look).Last(look => look is not null)!;

    /// <summary>The patients as the last look knew them. A committee's cohort since then is no look.</summary>
    public Participant[] SeenAtLastLook => Periods.Last(period => period.Look is not null).Seen;

    /// <summary>The snapshot's patients at listed doses.</summary>
    public Participant[] Treated => [.. Snapshot.Where(patient => patient.OffListDose is null)];

    /// <summary>The assigned patients who may not have been dosed yet, with every outcome pending.</summary>
    public Participant[] Awaiting =>
        [.. Unreported.Select(id => new Participant(id, new(Seats[id].AssignedDose.GetValueOrDefault())))];

    /// <summary>Everyone whom a look sees.</summary>
    public Participant[] Everyone => [.. Treated.Where(patient => Seats.ContainsKey(patient.Id)), .. Awaiting];

    /// <summary>Those who take a place in the enrolment under way.</summary>
    public Participant[] Members => [.. Everyone.Where(patient => Current.IsFilledBy(patient, Seats[patient.Id]))];

    /// <summary>The identifier that a patient of the trial now has, if they once had this one; otherwise null.</summary>
    public string? RenamedFrom(string old) =>
        !Seats.ContainsKey(old) && Seats.ContainsKey(AfterRenames(old)) ? AfterRenames(old) : null;

    public string AfterRenames(string old) =>
        Renames.Aggregate(old, (id, rename) => PatientIds.Comparer.Equals(id, rename.From) ? rename.To : id);

    public int? AssignedDose(string patient) => Seats.GetValueOrDefault(patient)?.AssignedDose;

    /// <summary>Whether a patient had a dose that was open when they joined.</summary>
    public bool WasPlanned(Participant patient) => RoleOf(patient) != Role.OffPlan;

    /// <summary>
    /// The role in which they had their dose. Someone given another dose than the one assigned is off the plan, unless
    /// that dose was open too. It is null for a newcomer who has no seat yet.
    /// </summary>
    public Role? RoleOf(Participant patient)
    {
        if (!Seats.TryGetValue(patient.Id, out var seat))
            return null;
        bool wasMisdosed = seat.AssignedDose is { } assigned && assigned != patient.Dose;
        return wasMisdosed ? Periods[seat.Period].RoleAt(patient.Dose) : seat.Role;
    }

    public TrialData DataOf(IReadOnlyCollection<Participant> patients)
    {
        var assessedAsPlanned = patients.Where(patient => patient.Toxicity is not null && WasPlanned(patient));
        var tried = DoseSet.Of(assessedAsPlanned.Select(patient => patient.Dose));
        Patient[] plain = [.. patients.Select(patient => patient.Data)];
        return new(plain, Protocol.DoseCount, givenOnlyByMistake: Protocol.AllDoses - tried)
        {
            GivenOutsideCohorts = Design.Backfills
                ? DoseSet.Of(patients.Where(CountsOutsideCohorts).Select(patient => patient.Dose))
                : null,
        };
    }

    /// <summary>
    /// The number by which a period's look is known. The opening decision, on no patients, is look 0.
    /// </summary>
    public int LookNumber(Period period) => Periods.Take(period.Number).Count(earlier => earlier.Look is not null);

    // A later cohort at the dose replaces a backfilled patient who becomes unevaluable, so the dose keeps its extra patient.
    private bool CountsOutsideCohorts(Participant patient)
    {
        return RoleOf(patient) is Role.Backfill or Role.OffPlan && (patient.IsEvaluable || Periods.Exists(Replaced));

        bool Replaced(Period period) =>
            period.Planned.Contains(patient.Dose)
            && period.Seen.Any(seen => seen.HasId(patient.Id) && seen.IsEvaluable);
    }
}
