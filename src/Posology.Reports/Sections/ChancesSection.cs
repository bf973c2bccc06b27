using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Focus;
using Posology.Models;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Each dose's chance of being best under Focus, for a committee.</summary>
internal sealed record ChancesSection(FocusDesign Design, Chances Chances)
{
    private const double WorthNaming = 0.05;

    private Protocol Protocol => Design.Models.Protocol;
    private bool PrefersLowest => Design.Choice.Prefers == Preference.Lowest;
    private string Margin => Words.Percent(Design.Choice.Margin);

    /// <summary>Null for another design, or for no chances.</summary>
    public static ChancesSection? Of(Design design, Chances? chances) =>
        design is FocusDesign focus && chances is not null ? new(focus, chances.Rounded()) : null;

    /// <summary>The chances on some data, where no look has worked them out.</summary>
    public static ChancesSection? On(Design design, TrialState state, TrialData data, Fits fits)
    {
        if (design is not FocusDesign focus || data.Patients.IsEmpty)
            return null;
        var look = new Look(focus.Models.Protocol, state, data, fits);
        focus.Assess(look);
        return Of(design, look.Chances);
    }

    public IEnumerable<Entry[]> Rows()
    {
        yield return DoseRow(Protocol, PrefersLowest ? $"Pr(best: the lowest within {Margin})" : "Pr(best)", dose =>
            Fixed(Chances.Best[dose].Value, 3)
        );
        if (!PrefersLowest)
            yield return DoseRow(Protocol, $"Pr(within {Margin} of the best)", dose =>
                Fixed(Chances.Good[dose].Value, 3)
            );
    }

    public string InWords()
    {
        int[] ranked = [.. Protocol.AllDoses.ToArray().OrderByDescending(dose => Chances.Best[dose].Value)];
        int[] named = [.. ranked.Where(dose => Chances.Best[dose].Value >= WorthNaming)];
        List<string> parts =
        [
            .. named.Select(dose => $"{Percent(Chances.Best[dose].Value)} for {Protocol.Describe(dose)}"),
        ];
        if (named.Length < ranked.Length)
            parts.Add($"under {Percent(WorthNaming)} for each {(named.Length == 0 ? "" : "other ")}dose");
        return $"The chance of being the best dose is {Names.List(parts)}. "
            + $"The chance that no dose is acceptable is {Percent(Chances.None.Value)}.";
    }

    public Figure Bars()
    {
        string[] names =
        [
            .. Protocol.AllDoses.ToArray().Select(dose => Chart.Short(Capital(Protocol.Describe(dose)), 30)),
            "No dose",
        ];
        var chart = new Chart("Chance (%)", "Which dose is best?").X(0, 100).Rows(names);
        foreach (var (row, chance) in Chances.Best.Append(Chances.None).Index())
        {
            bool isNone = row == Protocol.DoseCount;
            chart.Bar(row, 100 * chance.Value, isNone ? Chart.Grey : Chart.Blue);
        }

        if (!PrefersLowest)
            chart.Dots(
                Chances.Good.Select((chance, dose) => (100 * chance.Value, (double)dose)),
                Chart.Vermilion,
                $"Within {Margin} of the best"
            );
        string best = PrefersLowest
            ? $"the lowest acceptable dose whose RMST is within {Margin} of the highest"
            : "the acceptable dose with the highest RMST";
        return new(
            $"Each bar is the chance that a dose is the best, meaning {best}. "
                + "An acceptable dose meets all three limits. The bars add up to 100%.",
            [chart.Draw(InWords(), Drawing.PageWidth, 110 + 22 * names.Length)]
        );
    }

    private static string Percent(double share) => $"{Fixed(100 * share, 0)}%";
}
