using Posology.Conduct;
using Posology.Files.Records;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>Where each dose of a real trial stands, why, and since when.</summary>
internal sealed class StandingSection(TrialHistory history)
{
    private readonly TrialPosition position = history.Position;
    private readonly List<ClosureOrigin> closures = ClosureHistory.ByLooks(history.Position);

    public Table Table() =>
        new(
            "Where each dose stands",
            ["Dose", "Standing", "Since", "Reason"],
            [.. position.Protocol.AllDoses.ToArray().Select(Row)],
            TextColumns: 4
        );

    private Entry[] Row(int dose)
    {
        var (standing, since, reason) = Closed(dose) ?? Held(dose) ?? InPlay(dose);
        return
        [
            Capital(position.Protocol.Describe(dose)),
            new(standing, standing is "Selected" or "Held"),
            since,
            reason,
        ];
    }

    private Line? Closed(int dose)
    {
        if (closures.Find(closure => closure.Doses.Contains(dose)) is var (rule, doses, period))
        {
            string since = period.Look?.Date is { } date ? Date(date) : DateOf(period.Entry);
            string look = ClosureHistory.NameOf(period, position);
            if (rule == Rule.Shortlist)
                return new("Closed", since, $"It was not taken forward at {look}.");

            string own = DecisionWords.Evidence(period.Opening, rule, DoseSet.Of(dose));
            bool isAboveFailure = own.Length == 0 && dose > doses.Lowest;
            string evidence = isAboveFailure ? $", with level {doses.Lowest + 1} below it" : own;
            return new("Closed", since, $"By the {Of(rule)} rule at {look}{evidence}.");
        }

        if (!position.State.Closed.Contains(dose))
            return null;
        return position.CommitteeClosures.TryGetValue(position.Protocol.Doses[dose], out var minute)
            ? new(
                "Closed",
                DateOf(minute.Entry),
                $"By the committee, in entry {minute.Entry}: {minute.Reason?.TrimEnd('.')}."
            )
            : new("Closed", Nothing, "It was added above a dose that is closed for toxicity.");
    }

    private Line? Held(int dose)
    {
        var hold = history.Standing.Holds.FirstOrDefault(hold => hold.Covers(position.Protocol).Contains(dose));
        return hold is null ? null : new("Held", DateOf(hold.Entry ?? position.Entry), $"{Capital(hold.InWords)}.");
    }

    private Line InPlay(int dose)
    {
        var state = position.State;
        if (position.HasEnded)
        {
            string ended = DateOf(history.Entries.Last(entry => entry.Number == 1 || !HadEndedBefore(entry)).Number);
            return state.SelectedDoseIndex == dose
                ? new("Selected", ended, "The trial ended with it.")
                : new("Not selected", ended, "No rule had closed it when the trial ended.");
        }

        if (!state.Open.Contains(dose))
            return new("Not open", Nothing, "It has not been let into this stage.");

        var first = position.Periods.Find(period => (period.Planned | period.Backfilled).Contains(dose));
        if (first is null)
            return new("Not yet tried", Nothing, "The design has not called for it.");
        bool isEnrolling = position.Current.Planned.Contains(dose) && history.Standing.Decision.PatientsToEnrol > 0;
        return new(
            "Open",
            DateOf(first.Entry),
            isEnrolling ? "It is in the enrolment under way." : "No rule has closed it."
        );
    }

    private bool HadEndedBefore(RecordEntry entry) => history.PositionAfter(history.Entries[entry.Number - 2]).HasEnded;

    /// <summary>The date of a snapshot's data, or else the day on which the entry was made.</summary>
    private string DateOf(int number)
    {
        var entry = history.Entries[number - 1];
        if (entry.Request is Conduct.Facts.UpdateRequest { AsOf: { } asOf })
            return Date(asOf);
        return entry.Time.Length > 0 ? $"{entry.Time.Split('T')[0]} (entered)" : Nothing;
    }

    private sealed record Line(string Standing, string Since, string Reason);
}
