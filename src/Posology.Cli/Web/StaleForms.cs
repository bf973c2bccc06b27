using Microsoft.AspNetCore.Http;
using Posology.Conduct;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>
/// A form is stale if what its user saw is no longer true. Three hidden fields say what they saw:
/// <c>seen</c>, the last entry's hash; <c>holds</c>, the safety holds; and <c>previewed</c>, what was previewed.
/// </summary>
internal static class StaleForms
{
    public static string HoldsOf(TrialHistory history) =>
        Digest.Of(history.Status.Alerts.Where(alert => alert.Kind == AlertKind.Hold).Select(alert => alert.Text));

    public static string ContentOf(TrialForm form) => Digest.Of(form.Content.Select(part => part ?? ""));

    public static bool HasChangedSince(string? seen, TrialHistory now) =>
        now.Log.All(entry => entry.Hash != seen) || EntriesSince(seen, now).Length > 0;

    /// <summary>Why the form cannot be carried out on the record as it now stands; null if it can.</summary>
    public static Section? WhyStale(TrialForm form, HttpRequest request, TrialHistory now)
    {
        string? seen = request.Field("seen");
        if (seen is null && !form.NeedsSeen)
            return null;

        // A new preview replaces the old one, and so need not match it.
        string? previewed = request.Field("do") == "preview" ? null : request.Field("previewed");
        if (HasChangedSince(seen, now))
        {
            var since = EntriesSince(seen, now);
            bool onlyAssignments = since.Length > 0 && since.All(entry => entry.IsAssignment);
            bool holdsDiffer = form.AnswersHolds && request.Field("holds") != HoldsOf(now);

            // A preview shows the places left, which any assignment changes.
            if (!onlyAssignments || form.DependsOnAssignments || holdsDiffer || previewed is not null)
                return RecordChanged(since);
        }

        return previewed is null || previewed == ContentOf(form) ? null : DiffersFromPreview();
    }

    // A logged repeat changes nothing in the trial, so it makes no form stale.
    private static EntryStamp[] EntriesSince(string? seen, TrialHistory now) =>
        [.. now.Log.SkipWhile(entry => entry.Hash != seen).Skip(1).Where(entry => !entry.IsLoggedRepeat)];

    private static Section RecordChanged(EntryStamp[] since) =>
        Section.Join(
            Section.Warning(
                "That was refused, and nothing was recorded. The record has changed since you opened the form."
            ),
            since.Length > 0 ? Section.Bullets(since.Select(Describe)) : Section.Empty,
            Section.Text(
                "Read the decision as it now stands. The form below is as you left it. Send it again if you still mean it."
            )
        );

    private static Section DiffersFromPreview() =>
        Section.Join(
            Section.Warning("That was refused, and nothing was recorded. It differs from what you previewed."),
            Section.Text(
                "A field, the file or the study has changed since. The form below is as you left it. Preview it again."
            )
        );

    private static string Describe(EntryStamp entry) =>
        (entry.IsAssignment, entry.Reason) switch
        {
            (true, _) => $"Entry {entry.Number}, by {entry.Author}, is an assignment.",
            (_, null) => $"Entry {entry.Number} was made by {entry.Author}.",
            _ => $"Entry {entry.Number} was made by {entry.Author}, with the reason: {entry.Reason}",
        };
}
