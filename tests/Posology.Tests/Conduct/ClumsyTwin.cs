using Posology.Conduct.Facts;

namespace Posology.Tests.Conduct;

/// <summary>
/// The same trial kept by a clumsier office: rows come shuffled, identifiers differ and keep changing, commands are
/// run twice, and enrolment is paused and resumed for nothing. None of that may change a decision.
/// </summary>
internal sealed class ClumsyTwin(MemoryTrial trial, Random random)
{
    private readonly Dictionary<string, string> ids = [];
    private UpdateRequest? justHandedIn;

    public void Follow(Request request, Result original, MemoryTrial first)
    {
        var own = InOwnWords(request);
        var result = trial.Ask(own);
        Assert.True(result is not null, "The twin refused what the first trial accepted.");
        Assert.Equal(original.AssignedLevel, result.AssignedLevel);
        AssertSameDecision(first);

        int entries = trial.Entries;
        trial.Ask(own);
        Assert.True(entries == trial.Entries, "Repeating a command made an entry.");

        justHandedIn = own as UpdateRequest;
        if (random.Next(5) == 0)
            MakeClericalEntry();
        AssertSameDecision(first);
    }

    private void AssertSameDecision(MemoryTrial first)
    {
        Assert.True(
            Essence(first) == Essence(trial),
            $"Row order or a clerical entry changed the decision, from\n{Essence(first)} to\n{Essence(trial)}"
        );

        static string Essence(MemoryTrial of)
        {
            var decision = of.Standing.Decision;
            var state = of.Position.State;
            return $"{decision.Action} {decision.Dose} {decision.PatientsToEnrol} "
                + $"[{string.Join(' ', decision.Places)}] "
                + $"stage {state.Stage}.{state.Step} closed {state.Closed.Bits} held {of.Standing.Held.Bits}";
        }
    }

    private void MakeClericalEntry()
    {
        var known = ids.Where(pair => trial.Position.Seats.ContainsKey(pair.Value)).ToList();
        int choice = random.Next(3);
        if (choice == 0 && trial.Position.Pause is null)
        {
            trial.Ask(new PauseRequest { Reason = "By mistake" });
            trial.Ask(new ResumeRequest { Reason = "By mistake" });
        }
        else if (choice == 1 && known.Count > 0)
        {
            var (person, old) = known[random.Next(known.Count)];
            Assert.NotNull(trial.Ask(new RenameRequest(old, ids[person] = NewId())));
        }
        else if (justHandedIn is { Patients.Length: > 0 } last)
        {
            // The same data again, with some identifiers changed and nobody told.
            var changed = last.Patients.Where(_ => random.Next(4) == 0).ToDictionary(row => row.Id, _ => NewId());
            foreach (var (person, old) in ids.ToList())
                ids[person] = changed.GetValueOrDefault(old, old);
            StoredPatient[] rows =
            [
                .. last.Patients.Select(row => row with { Id = changed.GetValueOrDefault(row.Id, row.Id) }),
            ];
            random.Shuffle(rows);
            Assert.NotNull(trial.Ask(last with { Patients = rows, Proceed = false, Reason = NewId() }));
        }
    }

    private Request InOwnWords(Request request)
    {
        switch (request)
        {
            case UpdateRequest update:
                StoredPatient[] rows = [.. update.Patients.Select(row => row with { Id = IdOf(row.Id) })];
                random.Shuffle(rows);
                return update with { Patients = rows };
            case AssignRequest assign:
                return assign with { Patient = IdOf(assign.Patient) };
            case OverrideRequest change:
                return change with { Withdrawn = [.. change.Withdrawn.Select(IdOf)] };
            default:
                return request;
        }
    }

    private string IdOf(string person) => ids.TryGetValue(person, out string? id) ? id : ids[person] = NewId();

    private string NewId() => $"{random.NextInt64():x}";
}
