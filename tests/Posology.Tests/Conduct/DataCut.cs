using System.Text;

namespace Posology.Tests.Conduct;

/// <summary>One patient in an export. Times are in days since their first dose, and an empty text is a blank.</summary>
/// <param name="Id">Their identifier.</param>
/// <param name="Dose">The amount given, or for an undosed patient the amount planned.</param>
/// <param name="StartDay">The trial's day of their first dose; null if they are listed but not yet dosed.</param>
internal sealed record Row(string Id, double Dose, int? StartDay)
{
    /// <summary>Yes, No or NE.</summary>
    public string Toxicity { get; init; } = "";

    /// <summary>PR, SD, PD or NE.</summary>
    public string Response { get; init; } = "";
    public double? Biomarker { get; init; }

    /// <summary>To the survival event or the last contact.</summary>
    public int Time { get; init; }
    public bool Event { get; init; }
    public bool FollowUpEnded { get; init; }

    // These three are null unless the export has their columns.
    public int? ToxicityTime { get; init; }
    public int? DeathTime { get; init; }
    public int? LeftTime { get; init; }
}

/// <summary>The optional columns that a site's exports have.</summary>
/// <param name="Dates">Dates in place of times.</param>
/// <param name="Elapsed">With no dates, the time since the first dose.</param>
/// <param name="Fates">When each patient had their toxicity, died or left.</param>
internal sealed record Columns(bool Dates, bool Elapsed, bool Fates);

/// <summary>An export of every patient so far, made on one day of the trial.</summary>
internal sealed record DataCut(int Day, Columns Columns, Row[] Rows)
{
    private static readonly DateOnly FirstDay = new(1990, 1, 1);

    public DateOnly? Date => Columns.Dates ? FirstDay.AddDays(Day) : null;

    public string ToCsv()
    {
        List<(string Name, Func<Row, string?> Cell)> columns =
        [
            ("patient", row => row.Id),
            ("dose", row => $"{row.Dose}"),
            ("biomarker", row => $"{row.Biomarker}"),
            ("toxicity", row => row.Toxicity),
            ("response", row => row.Response),
            (Columns.Dates ? "end" : "time", row => When(row, row.Time)),
            ("event", row => row.StartDay is null ? "" : $"{(row.Event ? 1 : 0)}"),
            ("follow_up_ended", row => row.FollowUpEnded ? "Yes" : "No"),
        ];
        if (Columns.Dates)
            columns.Add(("start", row => When(row, 0)));
        if (Columns is { Dates: false, Elapsed: true })
            columns.Add(("elapsed", row => $"{Day - row.StartDay}"));
        if (Columns is { Dates: true, Fates: true })
            columns.Add(("toxicity_date", row => When(row, row.ToxicityTime)));
        if (Columns.Fates)
        {
            columns.Add((Columns.Dates ? "death_date" : "death_time", row => When(row, row.DeathTime)));
            columns.Add((Columns.Dates ? "left_date" : "left_time", row => When(row, row.LeftTime)));
        }

        var text = new StringBuilder().AppendJoin(',', columns.Select(column => column.Name)).Append('\n');
        foreach (var row in Rows)
            text.AppendJoin(',', columns.Select(column => column.Cell(row))).Append('\n');
        return text.ToString();
    }

    private string? When(Row row, int? time)
    {
        if (row.StartDay + time is not { } day)
            return null;
        return Columns.Dates ? FirstDay.AddDays(day).ToString("O") : $"{time}";
    }
}
