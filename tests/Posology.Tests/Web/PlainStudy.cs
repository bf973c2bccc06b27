using Posology.Files.Studies;

namespace Posology.Tests.Web;

/// <summary>A study as a user thinks of it: each toxicity rate belongs to a scenario's name and a dose's amount.</summary>
/// <param name="Comments">Those at the top of its file.</param>
internal sealed record PlainStudy(
    ImmutableSortedSet<double> Doses,
    ImmutableList<string> Scenarios,
    ImmutableDictionary<(string Scenario, double Dose), double> Rates,
    ImmutableList<string> Comments
)
{
    /// <summary>Reads a file by position, as Posology does.</summary>
    public static PlainStudy Read(string text)
    {
        var settings = TomlFile.FromText(text, "study").ToSettings();
        double[] doses = [.. ((object[])settings.Get("doses")!).Cast<double>()];
        Settings[] scenarios = [.. ((object[])settings.Get("scenario")!).Cast<Settings>()];
        var rates =
            from scenario in scenarios
            from cell in (scenario.Get("toxicity") as object[] ?? []).Index()
            where cell.Item is double
            select KeyValuePair.Create(((string)scenario.Get("name")!, doses[cell.Index]), (double)cell.Item);
        var comments = text.Split('\n').Where(line => line.StartsWith('#'));
        return new(
            [.. doses],
            [.. scenarios.Select(scenario => (string)scenario.Get("name")!)],
            rates.ToImmutableDictionary(),
            [.. comments]
        );
    }

    public bool IsWhole => Rates.Count == Doses.Count * Scenarios.Count;

    public string Cell(string scenario, double dose) =>
        Rates.TryGetValue((scenario, dose), out double rate) ? Invariant($"{rate}") : "";

    public PlainStudy WithDoses(ImmutableSortedSet<double> doses) =>
        this with
        {
            Doses = doses,
            Rates = Rates.RemoveRange(Rates.Keys.Where(cell => !doses.Contains(cell.Dose))),
        };

    public PlainStudy Without(string scenario) =>
        this with
        {
            Scenarios = Scenarios.Remove(scenario),
            Rates = Rates.RemoveRange(Rates.Keys.Where(cell => cell.Scenario == scenario)),
        };

    /// <summary>With a scenario's figures under a second name too, at a place in the list.</summary>
    public PlainStudy Copying(string from, string to, int place) =>
        this with
        {
            Scenarios = Scenarios.Insert(place, to),
            Rates = Rates.AddRange(
                Rates
                    .Where(cell => cell.Key.Scenario == from)
                    .Select(cell => KeyValuePair.Create((to, cell.Key.Dose), cell.Value))
            ),
        };

    /// <summary>As a file. Two studies are the same if this is.</summary>
    public override string ToString()
    {
        var scenarios = Scenarios.Select(name =>
            $"[[scenario]]\nname = \"{name}\"\ntoxicity = [{string.Join(", ", Doses.Select(dose => Cell(name, dose) is [_, ..] cell ? cell : "\"?\""))}]"
        );
        return string.Join(
            '\n',
            [.. Comments, $"doses = [{string.Join(", ", Doses)}]", "[[design]]\nkind = \"boin\"", .. scenarios, ""]
        );
    }
}
