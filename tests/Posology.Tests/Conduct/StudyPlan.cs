namespace Posology.Tests.Conduct;

/// <summary>What the survival event of a study is.</summary>
internal enum SurvivalEvent
{
    Unstated,
    Death,
    Progression,
}

/// <summary>
/// A study as its protocol would state it. The trial gets it as a study file, and the referee reads it as it is here,
/// so the referee takes no setting from the code that it judges. Times are in days.
/// </summary>
/// <param name="Kind">The kind of design, as a study file names it.</param>
/// <param name="Rules">Its set of rules, if it has several.</param>
/// <param name="Method">What chooses the cohorts of stage 1.</param>
/// <param name="Doses">The amounts, lowest first.</param>
/// <param name="Limit">The highest acceptable rate of toxicity.</param>
internal sealed record StudyPlan(string Kind, string? Rules, string Method, double[] Doses, double Limit)
{
    public const double MinResponse = 0.2;
    public const double DaysAMonth = 365.25 / 12;
    public static readonly string[] Strata = ["first line", "later line"];

    public double StartDose { get; init; }
    public int CohortSize { get; init; } = 3;
    public bool HasTitration { get; init; }
    public bool HasBackfill { get; init; }
    public int BackfillCap { get; init; } = 12;
    public bool BackfillNeedsResponse { get; init; }

    /// <summary>The expansion's settings but for its size; null if there is no expansion.</summary>
    public string? Expansion { get; init; }

    /// <summary>The patients at a dose in the last stage. Focus has three times as many in all.</summary>
    public int Size { get; init; }
    public int Sentinels { get; init; }
    public int? StatedSentinelWindow { get; init; }
    public bool HasStrata { get; init; }
    public int? StatedWindow { get; init; }
    public bool ReplacesIncomplete { get; init; }
    public bool BlankToxicityIsNo { get; init; }
    public SurvivalEvent Event { get; init; }

    /// <summary>Whether the kind of event is set outright, and not implied by the name OS or PFS.</summary>
    public bool StatesEvent { get; init; }
    public int FinalFollowUp { get; init; }

    /// <summary>The cutoff of the toxicity rule of DEMO, DFCE and Focus.</summary>
    public double ToxicityCutoff { get; init; }

    /// <summary>Lines of the design's table that no rule of the referee depends on.</summary>
    public string[] OtherSettings { get; init; } = [];

    public double Window => StatedWindow ?? DaysAMonth;
    public double SentinelWindow => StatedSentinelWindow ?? Window;
    public bool IsPhaseOne => Kind == Method && Kind != "gen-1-2";
    public bool IsThreeStage => Kind is "demo" or "dfce";
    public bool TakesParts => Kind is not ("u-boin" or "gen-1-2");
    public bool CanBackfill => TakesParts && Method is not ("3+3" or "boin12");

    /// <summary>The escalation's target. U-BOIN's standard rules aim a little below the limit.</summary>
    public double Target => (Kind, Rules) is ("u-boin", "standard") ? Limit - 0.05 : Limit;

    /// <summary>The published rules go to untried doses after stage 1, by design.</summary>
    public bool SkipsUntried => Rules == "published";

    /// <summary>The first stage whose doses are a fixed set of arms; null if the design has no such stage.</summary>
    public int? FirstStageWithArms =>
        Kind switch
        {
            "demo" or "gen-1-2" => 3,
            "focus" or "u-boin" => null,
            _ => 2,
        };

    public int LevelOf(double dose) => Array.IndexOf(Doses, dose) + 1;

    /// <summary>The dose so many levels away. A move off the list is a stay.</summary>
    public double Moved(double dose, int levels) => Doses[Math.Clamp(LevelOf(dose) - 1 + levels, 0, Doses.Length - 1)];

    public string ToToml()
    {
        string?[] lines =
        [
            $"doses = [{string.Join(", ", Doses)}]",
            "time_unit = \"days\"",
            $"limits.max_toxicity = {Limit}",
            HasStrata ? $"strata = [\"{Strata[0]}\", \"{Strata[1]}\"]" : null,
            EventSetting(),
            $"calendar.sentinel_patients = {Sentinels}",
            $"calendar.final_follow_up = {FinalFollowUp}",
            StatedSentinelWindow is null ? null : $"calendar.sentinel_window = {StatedSentinelWindow}",
            StatedWindow is null ? null : $"calendar.toxicity_window = {StatedWindow}",
            ReplacesIncomplete ? "endpoints.incomplete_window = \"replace\"" : null,
            BlankToxicityIsNo ? "patients.blank_toxicity = \"no\"" : null,
            "[[design]]",
            "name = \"design\"",
            $"kind = \"{Kind}\"",
            Rules is null ? null : $"rules = \"{Rules}\"",
            .. EscalationSettings().Select(line => IsPhaseOne || !TakesParts ? line : $"stage1.{line}"),
            IsThreeStage || Kind == "focus" ? $"cutoffs.toxicity = {ToxicityCutoff}" : null,
            SizeSetting(),
            .. OtherSettings,
        ];
        return string.Join('\n', lines.Where(line => !string.IsNullOrEmpty(line)));
    }

    private string? EventSetting() =>
        (Event, StatesEvent) switch
        {
            (_, true) => $"endpoints.event = \"{Event.ToString().ToLowerInvariant()}\"",
            (SurvivalEvent.Death, _) => "endpoints.survival = \"OS\"",
            (SurvivalEvent.Progression, _) => "endpoints.survival = \"PFS\"",
            _ => null,
        };

    private string? SizeSetting() =>
        Kind switch
        {
            "demo" or "dfce" => $"stage3.per_dose = {Size}",
            "focus" => $"max_patients = {3 * Size}",
            "u-boin" or "gen-1-2" => $"per_dose = {Size}",
            _ => Expansion is null ? null : $"expansion = {{ per_dose = {Size}, {Expansion} }}",
        };

    private IEnumerable<string> EscalationSettings()
    {
        yield return $"start_level = {LevelOf(StartDose)}";
        if (Method != "3+3")
            yield return $"cohort_size = {CohortSize}";
        if (TakesParts && !IsPhaseOne)
            yield return $"method = \"{Method}\"";
        if (HasTitration)
            yield return "titration = true";
        if (HasBackfill)
        {
            yield return "backfill = true";
            yield return $"backfill_cap = {BackfillCap}";
            yield return $"backfill_needs_response = {(BackfillNeedsResponse ? "true" : "false")}";
        }

        if (Method == "table")
        {
            var sizes = Enumerable.Range(1, 90).ToList();
            yield return $"table.escalate_at_most = [{string.Join(", ", sizes.Select(Tables.OwnEscalatesAt))}]";
            yield return $"table.deescalate_at_least = [{string.Join(", ", sizes.Select(Tables.OwnDeescalatesAt))}]";
        }
    }
}
