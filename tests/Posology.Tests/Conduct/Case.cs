namespace Posology.Tests.Conduct;

/// <summary>A dosed patient, as the referee reads their row. It follows the manual's page on patient files.</summary>
internal sealed class Case
{
    public Case(Row row, DataCut cut, StudyPlan plan)
    {
        Row = row;
        Elapsed = cut.Columns.Dates || cut.Columns.Elapsed ? cut.Day - row.StartDay : null;

        // A death is recorded in its own column, or is the survival event. Progression ends nothing.
        int? death = row.DeathTime ?? (row.Event && plan.Event == SurvivalEvent.Death ? row.Time : null);

        // An event of no stated kind may be a death, unless the file says otherwise, so observation stops there too.
        bool mayHaveDied =
            row.Event && plan.Event == SurvivalEvent.Unstated && !cut.Columns.Fates && row.Response != "PD";
        int? left = row.LeftTime ?? (mayHaveDied || row.FollowUpEnded ? row.Time : null);
        int? stopped = death ?? left;
        DaysAtRisk = stopped ?? Elapsed ?? row.Time;

        // A window of 28 days ends 27 days after the first dose.
        bool hasCompleted = DaysAtRisk >= plan.Window - 1;
        bool isToxic = row.Toxicity == "Yes";
        IsIncomplete = stopped is not null && !hasCompleted && !isToxic;
        DiedInWindow = death <= plan.Window && !isToxic;
        IsEvaluable = row.Toxicity != "NE" && !(IsIncomplete && plan.ReplacesIncomplete);

        // With no start date and no time elapsed, the clock stops at the event or on leaving, and can say no more.
        bool hasClockStopped = Elapsed is null && (row.Event || stopped is not null);
        bool isWindowOver = (Elapsed ?? row.Time) >= plan.Window - 1 || hasClockStopped;

        // An early No is premature if the protocol states its window, unless no more will ever be known.
        bool isClear = row.Toxicity switch
        {
            "No" => isWindowOver || IsIncomplete || plan.StatedWindow is null,
            "" => isWindowOver && plan.BlankToxicityIsNo,
            _ => false,
        };
        Toxicity = isToxic || (isClear && IsEvaluable) ? isToxic : null;
    }

    public Row Row { get; }
    public string Id => Row.Id;
    public double Dose => Row.Dose;

    /// <summary>Days from the first dose to the date of the data, if the export says.</summary>
    public int? Elapsed { get; }
    public int DaysAtRisk { get; }

    /// <summary>Null if it is pending, or the patient is not evaluable.</summary>
    public bool? Toxicity { get; }
    public bool IsEvaluable { get; }
    public bool IsPending => IsEvaluable && Toxicity is null;

    /// <summary>Whether they died or left inside the toxicity window, with no toxicity.</summary>
    public bool IsIncomplete { get; }
    public bool DiedInWindow { get; }

    /// <summary>Stable disease that improves to a response is news. Any other change is a correction.</summary>
    public bool CorrectsResponseOf(Case earlier) =>
        (earlier.Row.Response, Row.Response) is not (("", _) or ("SD", "PR")) && earlier.Row.Response != Row.Response;
}

/// <summary>The patients at a dose. The evaluable are the assessed and the pending.</summary>
internal readonly record struct Count(int Toxicities, int Assessed, int Evaluable)
{
    public static Count At(double dose, IEnumerable<Case> cases) =>
        cases
            .Where(one => one.Dose == dose && one.IsEvaluable)
            .Aggregate(default(Count), (sum, one) =>
                sum + new Count(one.Toxicity == true ? 1 : 0, one.IsPending ? 0 : 1, 1)
            );

    public static Count operator +(Count first, Count second) =>
        new(first.Toxicities + second.Toxicities, first.Assessed + second.Assessed, first.Evaluable + second.Evaluable);

    /// <summary>The count if every pending patient, and so many more, turn out free of toxicity.</summary>
    public Count AtBest(int more = 0) => new(Toxicities, Evaluable + more, Evaluable + more);

    public override string ToString() => $"{Toxicities} of {Assessed} with {Evaluable - Assessed} pending";
}
