namespace Posology.Tests.Conduct;

/// <summary>
/// The same trial kept by a clumsier office: rows come shuffled, identifiers differ and keep changing, commands are
/// run twice, and enrolment is paused and resumed for nothing. None of that may change a decision.
/// </summary>
internal sealed class ClumsyTwin(TrialDesk desk, Random random)
{
    private readonly Dictionary<string, string> ids = [];
    private bool isPaused;
    private bool hasStrayed;

    /// <summary>Does what the first trial has just done, and says what went differently; null if nothing did.</summary>
    public string? Follow(Command command, Shown first)
    {
        // Once the two have parted, every later difference is the same one.
        if (hasStrayed)
            return null;
        isPaused = command is Command.Pause || (isPaused && command is not Command.Resume);
        string? difference = FirstDifference(InOwnWords(command), first);
        hasStrayed = difference is not null;
        return difference;
    }

    private static string Essence(Shown shown) =>
        $"{shown.Decision}, held [{string.Join(' ', shown.Holds.SelectMany(hold => hold.Doses).Distinct().Order())}]";

    private string? FirstDifference(Command command, Shown first)
    {
        var own = desk.Ask(command);
        if (own.Refusal is not null)
            return $"The twin refused what the first trial accepted: {own.Refusal}";
        if (own.Assigned != first.Assigned || Essence(own) != Essence(first))
            return $"The first has {first.Assigned} {Essence(first)}, and the twin {own.Assigned} {Essence(own)}.";
        if (desk.Ask(command).IsNew)
            return "Repeating a command made an entry.";
        if (random.Next(5) > 0)
            return null;

        foreach (var entry in ClericalEntries(command as Command.Update))
        {
            if (desk.Ask(entry with { Reason = NewId() }).Refusal is { } refusal && entry is not Command.Pause)
                return $"The clerical entry {entry} was refused: {refusal}";
        }

        return Essence(desk.Shown) == Essence(first)
            ? null
            : $"A clerical entry changed {Essence(first)} to {Essence(desk.Shown)}.";
    }

    private Command[] ClericalEntries(Command.Update? justHandedIn)
    {
        int choice = random.Next(3);
        if (choice == 0 && !isPaused)
            return [new Command.Pause(), new Command.Resume()];

        Row[] dosed = [.. justHandedIn?.Cut.Rows.Where(row => row.StartDay is not null) ?? []];
        if (justHandedIn is null || dosed.Length == 0)
            return [];
        if (choice == 1)
        {
            string old = random.Pick(dosed).Id;
            return [new Command.Rename(old, ChangeId(old))];
        }

        // The same data again, with some identifiers changed and nobody told.
        Row[] rows =
        [
            .. justHandedIn.Cut.Rows.Select(row =>
                row.StartDay is not null && random.Chance(0.25) ? row with { Id = ChangeId(row.Id) } : row
            ),
        ];
        random.Shuffle(rows);
        return [new Command.Update(justHandedIn.Cut with { Rows = rows }, Proceed: false)];
    }

    private Command InOwnWords(Command command)
    {
        switch (command)
        {
            case Command.Update update:
                Row[] rows = [.. update.Cut.Rows.Select(row => row with { Id = IdOf(row.Id) })];
                random.Shuffle(rows);
                return update with { Cut = update.Cut with { Rows = rows } };
            case Command.Assign assign:
                return assign with { Patient = IdOf(assign.Patient) };
            case Command.Override { Withdraw: { } patient } change:
                return change with { Withdraw = IdOf(patient) };
            default:
                return command;
        }
    }

    private string IdOf(string person) => ids.TryGetValue(person, out string? id) ? id : ids[person] = NewId();

    private string ChangeId(string old) => ids[ids.Single(pair => pair.Value == old).Key] = NewId();

    private string NewId() => $"x{random.NextInt64():x}";
}
