using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Designs.PhaseOne;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>
/// Replaces a trial's study. It may add doses, but may change the meaning of nothing already recorded.
/// </summary>
internal static class Amendments
{
    public static Progress Apply(TrialPosition before, AmendRequest request)
    {
        var rules = before.ReadRules(request.Study);
        RefuseIfMeaningChanges(before, rules);
        var renumbering = new Renumbering(before.Protocol, rules.Design);
        RefuseIfFilesWouldBeMisread(before, rules, renumbering);

        var amended = ResizeLastEnrolment(before, before.With(request));
        var position = Looks.CarryOn(before.Design.Backfills ? amended : Looks.WithCohortsRecounted(amended));
        string effect = before.HasEnded
            ? "The trial is over, so the amendment comes too late to change its decision."
            : $"The amendment applies from the next look. {EnrolmentEffect.Of(before, position)}";
        return new(position)
        {
            Changes = Differences(before.Rules.Settings, rules.Settings),
            Notes = [effect, .. AddedDoses(position, renumbering)],
        };
    }

    /// <summary>Changes how patient files are read, and nothing of the design.</summary>
    public static Progress Remap(TrialPosition before, RemapRequest request)
    {
        var position = before.With(request);
        var changes = Differences(before.Rules.Settings, position.Rules.Settings);
        if (!changes.All(change => change.Subject.StartsWith("patients.", StringComparison.Ordinal)))
            throw new InvalidInputException(
                "a new mapping can change only [patients]; for anything else, record an amendment."
            );
        return new(Looks.CarryOn(position)) { Changes = changes };
    }

    private static void RefuseIfMeaningChanges(TrialPosition before, TrialRules rules)
    {
        var was = before.Protocol;
        var now = rules.Design.Models.Protocol;
        if (was.Doses.Except(now.Doses).Any())
            throw new InvalidInputException(
                "an amendment can add doses, but cannot change or remove one; "
                    + "to stop using a dose, close it by an override."
            );

        bool changesDoseUnit = was.DoseUnit is not null && was.DoseUnit != now.DoseUnit;
        bool changesKind =
            rules.Design.GetType() != before.Design.GetType()
            || (rules.Design as PhaseOneDesign)?.Method != (before.Design as PhaseOneDesign)?.Method;
        if (changesDoseUnit || was.TimeUnit != now.TimeUnit || changesKind)
        {
            throw new InvalidInputException(
                "an amendment cannot change the dose unit, the time unit or the kind of design, "
                    + "because the record's data and stage depend on them."
            );
        }

        // Counting them again would undo the looks that replaced them, and could raise the dose on no new evidence.
        var replaced = Array.Find(before.Snapshot, patient =>
            !patient.IsEvaluable && was.Evaluability.IsInsideWindow(patient.Fate.ObservedUntil)
        );
        if (was.Evaluability.Replaces && !now.Evaluability.Replaces && replaced is not null)
        {
            throw new InvalidInputException(
                $"{replaced.Id} has already been replaced for not completing the toxicity window, "
                    + "so incomplete_window cannot go back to \"count\"; keep it as \"replace\"."
            );
        }

        var unfit = Array.Find(before.Snapshot, patient =>
            patient.Data.Biomarker is { } value && !now.Biomarker.Accepts(value)
        );
        if (unfit is not null)
            throw new InvalidInputException($"{unfit.Id}'s biomarker does not fit the amended [biomarker] settings.");
    }

    private static void RefuseIfFilesWouldBeMisread(TrialPosition before, TrialRules rules, Renumbering renumbering)
    {
        if (renumbering.MovesLevels && rules.FilesGiveLevels)
        {
            throw new InvalidInputException(
                "adding this dose renumbers the levels that the patient files use; "
                    + "set dose_labels under [patients], so that each old number keeps its dose."
            );
        }

        if (renumbering.Added.IsEmpty)
            return;
        foreach (var (label, amount) in rules.DoseLabels)
        {
            if (before.Rules.DoseLabels.GetValueOrDefault(label, amount) != amount)
                throw new InvalidInputException(
                    $"the label '{label}' would stand for another dose; give the new dose a new label."
                );
        }
    }

    // No look follows the last enrolment to make up the numbers, so a change in its size must take effect now.
    private static TrialPosition ResizeLastEnrolment(TrialPosition before, TrialPosition position)
    {
        var was = EnrolmentEffect.Last(before, before.State);
        if (EnrolmentEffect.Last(position, position.State) is not { } now)
            return position;
        bool isUnchanged =
            was is not null
            && was.Total == now.Total
            && was.Ceilings.Where(IsOpen).SequenceEqual(now.Ceilings.Where(IsOpen));
        return isUnchanged ? position : position.WithState(position.State with { Enrolment = now });

        static bool IsOpen(int ceiling) => ceiling > 0;
    }

    private static IEnumerable<string> AddedDoses(TrialPosition position, Renumbering renumbering)
    {
        var state = position.State;
        foreach (int dose in renumbering.Added.ToArray())
        {
            string added = $"{Capital(position.Protocol.Describe(dose))} is new.";
            if (state.Closed.Contains(dose))
                yield return $"{added} It is above a dose that is too toxic, so it is closed.";
            else if (state.Enrolment.Doses.Contains(dose))
                yield return $"{added} It joins the enrolment under way.";
            else if (position.Design.HasNamedArms(state))
                yield return $"{added} It is not an arm of this stage. The committee can order a cohort there, "
                    + "or make it an arm by reopening it.";
            else
                yield return $"{added} It gets patients only if the design's rules go there, "
                    + "or the committee orders a cohort.";
        }

        if (renumbering.MovesLevels)
            yield return "The levels above a new dose have new numbers. Earlier entries in the log keep the old ones.";
    }

    private static Change[] Differences(
        IReadOnlyDictionary<string, string> was,
        IReadOnlyDictionary<string, string> now
    )
    {
        const string Unset = "unset";
        var differences =
            from path in now.Keys.Union(was.Keys)
            let then = was.GetValueOrDefault(path, Unset)
            let today = now.GetValueOrDefault(path, Unset)
            where then != today
            select new Change(ChangeKind.Setting, path, $"{path}: from {then} to {today}.");
        return [.. differences];
    }
}
