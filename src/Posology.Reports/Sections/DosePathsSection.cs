using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Designs;
using Posology.Files.Records;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>The next few cohorts' outcomes and the decisions that they lead to.</summary>
internal static class DosePathsSection
{
    public const int UsualCohorts = 2;
    public const int MostCohorts = 4;

    /// <summary>More branches than this could not be read.</summary>
    public const int MostLeaves = 700;
    private const int MostLeavesInReport = 40;

    private const string Caption =
        "Dose paths. Each branch is a number of toxicities among the patients still to be assessed, "
        + "and each box is the decision that follows. "
        + "Any other data still to come are left out, and can change a decision that uses them.";

    public static IEnumerable<Block> FromStart(BuiltInDesign design, int cohorts) =>
        Fitting(design, depth => DosePaths.FromStart(design, depth), cohorts);

    public static IEnumerable<Block> FromNow(TrialHistory history, int cohorts) =>
        Fitting(history.Position.Design, depth => Of(history, depth), cohorts);

    /// <summary>Null outside stage 1, and while the committee must first answer a hold.</summary>
    public static DosePaths? Of(TrialHistory history, int cohorts)
    {
        var position = history.Position;
        if (history.Standing.Holds.Count > 0)
            return null;
        return DosePaths.From(
            position.Design,
            Looks.StateToday(position),
            position.DataOf(position.Everyone),
            history.Fits,
            cohorts
        );
    }

    public static Figure Chart(DosePaths paths, BuiltInDesign design) =>
        new(Caption, [PathTree.Draw(paths, design.Models.Protocol, prospect => InWords(prospect, design))]);

    public static Table Listed(DosePaths? paths, string caption) =>
        new(caption, ["Toxicities so far", "Next"], [.. Rows(paths, "")], TextColumns: 2);

    private static IEnumerable<Block> Fitting(BuiltInDesign design, Func<int, DosePaths?> grow, int cohorts)
    {
        var paths = grow(cohorts);
        if (paths?.Leaves > MostLeavesInReport)
            paths = grow(1);
        return paths is null ? [] : [Chart(paths, design)];
    }

    private static IEnumerable<Entry[]> Rows(DosePaths? paths, string earlier)
    {
        foreach (var (prospect, then) in paths?.Branches ?? [])
        {
            string path = $"{earlier}{prospect.Toxicities}/{prospect.Unknown} at level {paths!.Dose + 1}";
            yield return [path, Briefly(prospect.Decision)];
            foreach (var row in Rows(then, $"{path}, "))
                yield return row;
        }
    }

    private static string Briefly(Decision decision) =>
        decision.Action switch
        {
            TrialAction.Stop => "Stop",
            TrialAction.Select => $"Select {Level(decision.DoseIndex)}",
            TrialAction.Wait => "Wait",
            _ => decision.Next.Stage > 1 ? $"Stage {decision.Next.Stage}" : Capital(Level(decision.DoseIndex)),
        };

    private static string InWords(Prospect prospect, BuiltInDesign design)
    {
        var protocol = design.Models.Protocol;
        var decision = prospect.Decision;
        var supposed = new TrialData(prospect.Patients, protocol.DoseCount);
        var boundary = ToxicityBoundary.Of(design, protocol);
        if (ToxicityBoundary.WouldHold(boundary, protocol.Calendar.Sentinels, decision, supposed))
            return "Safety hold";
        return decision switch
        {
            { Action: TrialAction.Treat, Next.Stage: 1, DoseIndex: { } dose } =>
                $"{decision.PatientsToEnrol} at {protocol.Amount(dose)}",
            { Action: TrialAction.Select, DoseIndex: { } dose } => $"Select {protocol.Amount(dose)}",
            _ => Briefly(decision),
        };
    }
}
