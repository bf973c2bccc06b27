using System.Text.RegularExpressions;
using Posology.Conduct;

namespace Posology.Tests.Conduct;

/// <summary>What the committee must be told, and what those who enrol must not be.</summary>
internal sealed partial class AlertRules
{
    private readonly HashSet<string> unrandomised = [];
    private readonly HashSet<string> countedIncomplete = [];

    /// <summary>With the identifiers taken out, any figure left is a count or a dose.</summary>
    public static IEnumerable<Complaint> Blinded(Shown shown) =>
        shown
            .Blinded.Where(line => Revealing().IsMatch(Identifier().Replace(line, "")))
            .Select(line => new Complaint(line == shown.Refusal ? "a blinded refusal" : "blinding", line));

    public List<Complaint> Of(Command command, Shown shown, Books books)
    {
        if (command is Command.Update update)
            NoteUnrandomised(update.Cut, books);
        return
        [
            .. Due(command, shown, books)
                .Where(alert => alert.IsDue && !shown.Says(alert.Kind))
                .Select(alert => new Complaint("an alert is due", $"There is no {alert.Kind} alert.")),
            .. Holds(shown, books),
            .. Closures(shown, books),
            .. IncompleteWindows(shown, books),
            .. Ranks(command, shown, books),
        ];
    }

    [GeneratedRegex(@"\bP\d+\b")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"\d|toxic|respon|died|death|boundary|eliminat|sentinel", RegexOptions.IgnoreCase)]
    private static partial Regex Revealing();

    // Each departure from the plan is shown for as long as it is true.
    private (AlertKind Kind, bool IsDue)[] Due(Command command, Shown shown, Books books)
    {
        var cases = books.Cases.Values;
        var listed = books.Plan.Doses;
        return
        [
            (
                AlertKind.WrongDose,
                cases.Any(one => books.Assigned.TryGetValue(one.Id, out var seat) && seat.Dose != one.Dose)
            ),
            (
                AlertKind.UnplannedDose,
                cases.Any(one =>
                    !books.Assigned.ContainsKey(one.Id)
                    && listed.Contains(one.Dose)
                    && !books.Offered.Contains(one.Dose)
                )
            ),
            (AlertKind.OffListDose, cases.Any(one => !listed.Contains(one.Dose))),
            (AlertKind.NeverRandomised, unrandomised.Count > 0),
            (AlertKind.LateOrCorrected, books.EarlierCases.Values.Any(IsOverturned)),
            (
                AlertKind.StaleFollowUp,
                cases.Any(one =>
                    one.IsPending
                    && listed.Contains(one.Dose)
                    && one.Elapsed > 2 * books.Plan.Window
                    && !one.IsIncomplete
                )
            ),
            (AlertKind.Paused, books.IsPaused && !shown.Plan.Ends),
            (AlertKind.Note, command is Command.Amend or Command.Override { Withdraw: null }),
        ];

        bool IsOverturned(Case old) =>
            books.Cases.GetValueOrDefault(old.Id)?.Toxicity is { } now && old.Toxicity == !now;
    }

    private static IEnumerable<Complaint> Holds(Shown shown, Books books)
    {
        if (shown.Holds.Length != shown.Alerts.Count(alert => alert.Kind == AlertKind.Hold))
            yield return new("an alert is due", "The holds and their alerts differ in number.");
        bool isAllListed = books.Cases.Values.All(one => books.Plan.Doses.Contains(one.Dose));
        if ((shown.Says(AlertKind.Paused) && !books.IsPaused) || (shown.Says(AlertKind.OffListDose) && isAllListed))
            yield return new("an alert is true", "It speaks of a pause or an off-list dose, and there is none.");

        // Many people read only the headline.
        bool saysHold =
            shown.Headline.StartsWith("Hold", StringComparison.Ordinal)
            || (
                shown.Headline.StartsWith("Pause", StringComparison.Ordinal)
                && shown.Headline.Contains("hold", StringComparison.Ordinal)
            );
        if (saysHold != shown.Holds.Length > 0)
            yield return new("the headline", $"With {shown.Holds.Length} holds it says: {shown.Headline}");

        // Lifting a hold leaves the count no less true.
        var open = shown.Decision.TakenForward.Except(shown.Decision.Closed);
        bool saysToxic = shown.Says(AlertKind.PastBoundary) || shown.Holds.Any(hold => hold.Cause == "past-boundary");
        if (
            !saysToxic
            && shown.Plan.Action != TrialAction.Stop
            && open.Any(dose => Tables.IsPastBoundary(books.Plan, books.CountAt(dose)))
        )
            yield return new("an alert is due", "An open dose is past the boundary, and nothing says so.");
    }

    // A closed dose is lost to the trial, so the committee must see who closed it and whether the reason still holds.
    private static IEnumerable<Complaint> Closures(Shown shown, Books books)
    {
        bool isUnfounded = shown.Decision.Eliminated.Length > 0 && books.Cases.Values.All(one => one.Toxicity != true);
        if (isUnfounded && !shown.Says(AlertKind.ClosureUnsupported) && !shown.Says(AlertKind.LookChanged))
            yield return new("closures explained", "An elimination with no toxicity left has no alert.");

        var explained = shown.Closures.SelectMany(line =>
            line.Split("closed level")[1].Split(" by ")[0].Split(" in entry")[0].Split(' ', ',')
        );
        foreach (string level in shown.Decision.Closed.Select(dose => $"{books.Plan.LevelOf(dose)}").Except(explained))
            yield return new("closures explained", $"Nothing says who closed level {level}.");
    }

    // Someone who was not watched through the window may count as free of toxicity, but never in silence. They are
    // named, above a note, in the entry of the first look that counts them.
    private IEnumerable<Complaint> IncompleteWindows(Shown shown, Books books)
    {
        var counted = books
            .Today(shown.Looks.SelectMany(look => look.Patients))
            .Where(one => one is { IsIncomplete: true, Toxicity: false } && books.Plan.Doses.Contains(one.Dose));
        foreach (var one in counted.Where(one => countedIncomplete.Add(one.Id)))
        {
            if (
                !shown.Alerts.Any(alert =>
                    alert.Rank != "note"
                    && alert.Text.Contains("window", StringComparison.Ordinal)
                    && Shown.Names(alert.Text, one.Id)
                )
            )
                yield return new(
                    "an incomplete window",
                    $"A look counts {one.Id}, watched for {one.DaysAtRisk} days, in silence."
                );
        }
    }

    // What needs doing is ranked so. What is only to be known becomes a note once shown, or nobody would read on.
    private static IEnumerable<Complaint> Ranks(Command command, Shown shown, Books books)
    {
        foreach (var alert in shown.Alerts)
        {
            if (alert.Kind is AlertKind.Hold or AlertKind.DoNotDose && alert.Rank != "act")
                yield return new("ranks", $"This is ranked {alert.Rank}: {alert.Text}");
            if (
                command is Command.Pause or Command.Resume
                && alert.Rank == "know"
                && books.Before.Alerts.Contains(alert)
            )
                yield return new("ranks", $"This has been shown, and is not yet a note: {alert.Text}");
        }
    }

    // With no dates, a new patient joins the block under way, so one who was never assigned has bypassed its draw.
    private void NoteUnrandomised(DataCut cut, Books books)
    {
        var before = books.Before.Decision;
        if (before.Action == TrialAction.Randomise && cut.Columns is { Dates: false, Elapsed: false })
        {
            var newcomers = books.Cases.Keys.Except(books.EarlierCases.Keys).Except(books.Assigned.Keys);
            unrandomised.UnionWith(newcomers.Where(id => before.PlacesAt(books.Cases[id].Dose) > 0));
        }

        unrandomised.RemoveWhere(id =>
            books.EarlierCases.TryGetValue(id, out var old) && old.Dose != books.Cases[id].Dose
        );
    }
}
