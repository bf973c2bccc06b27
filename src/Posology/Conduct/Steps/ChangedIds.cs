using Posology.Conduct.Facts;

namespace Posology.Conduct.Steps;

/// <summary>
/// A patient who appears as another is removed may be the same person. Taking them for the same can cost one more
/// patient in a cohort; taking them for new could make up a cohort that nobody treated.
/// </summary>
internal static class ChangedIds
{
    /// <summary>New identifiers that are those of missing patients, but for leading zeros.</summary>
    public static List<Rename> ByLeadingZeros(SnapshotChanges changes, TrialPosition position)
    {
        var stillAwaited = position.Unreported.Except(changes.Added.Select(patient => patient.Id), PatientIds.Comparer);
        var missing = changes
            .Removed.Select(patient => patient.Id)
            .Concat(stillAwaited)
            .Except(position.Undosed.Select(patient => patient.Id), PatientIds.Comparer);
        var unknown = changes.Added.Select(patient => patient.Id).Where(id => !position.Seats.ContainsKey(id));
        return
        [
            .. missing.Join(
                unknown,
                PatientIds.WithoutZeros,
                PatientIds.WithoutZeros,
                (was, now) => new Rename(was, now),
                PatientIds.Comparer
            ),
        ];
    }

    public static List<Rename> Find(SnapshotChanges changes, TrialPosition position)
    {
        var unknown = changes.Added.Where(patient => !position.Seats.ContainsKey(patient.Id)).ToList();
        var candidates =
            from was in Missing(changes, position)
            from now in unknown
            where CouldBeSame(was, now)
            orderby Likeness(was, now) descending, position.Seats[was.Id].Period, Order.Key(now)
            select new Rename(was.Id, now.Id);

        var paired = new HashSet<string>(PatientIds.Comparer);
        List<Rename> renames = [];
        foreach (var rename in ByLeadingZeros(changes, position).Concat(candidates))
        {
            if (paired.Contains(rename.From) || paired.Contains(rename.To))
                continue;
            paired.UnionWith([rename.From, rename.To]);
            renames.Add(rename);
        }

        return renames;
    }

    private static IEnumerable<Participant> Missing(SnapshotChanges changes, TrialPosition position) =>
        changes.Removed.Where(patient => !position.Undosed.Any(listed => listed.HasId(patient.Id)));

    private static bool CouldBeSame(Participant was, Participant now)
    {
        bool startsDiffer = was.Start is not null && now.Start is not null && was.Start != now.Start;
        return was.HadSameDoseAs(now) && !startsDiffer;
    }

    private static int Likeness(Participant was, Participant now)
    {
        bool[] alike =
        [
            was.Data.Biomarker == now.Data.Biomarker,
            was.Toxicity == now.Toxicity,
            was.Data.Response == now.Data.Response,
            was.Data.Time == now.Data.Time,
        ];
        return alike.Count(same => same);
    }
}
