using Posology.Conduct;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>A test of a trial whose export is kept row by row, as a site keeps it. All its patients are synthetic.</summary>
public abstract class ExportTest : RecordTest
{
    protected const string Window = "[calendar]\ntoxicity_window = 0.92\n";
    private static readonly DateOnly FirstDay = new(2024, 1, 1);
    private readonly OrderedDictionary<string, string> rows = [];
    private string header = "";

    /// <summary>The date this many days after the trial's first.</summary>
    protected static string Day(int day) => Phrases.Date(FirstDay.AddDays(day));

    protected static string StudyWith(string design, string top = "", string doses = "10, 20, 30, 40, 50") =>
        $"doses = [{doses}]\ndose_unit = \"mg\"\n{top}\n[[design]]\nname = \"D\"\n{design}\n";

    private protected static Alert AlertOf(TrialHistory history, AlertKind kind) =>
        Assert.Single(history.Status.Alerts, alert => alert.Kind == kind);

    private protected TrialHistory Start(string study, string columns = "toxicity,response")
    {
        header = $"patient,dose,{columns}";
        return Record.Start(
            TomlFile.FromText(study, "study"),
            precision: Posology.Models.Precision.Simulation,
            seed: 7
        );
    }

    /// <summary>Adds or replaces rows, each of which starts with its patient.</summary>
    protected void Rows(params string[] lines)
    {
        foreach (string line in lines)
            rows[line.Split(',')[0]] = line;
    }

    /// <summary>Adds patients at one dose: N for no toxicity, T for one and ? for pending. The last one responds.</summary>
    protected void Cohort(int dose, string outcomes, string rest = "")
    {
        foreach (var (index, outcome) in outcomes.Index())
        {
            string cells =
                outcome == '?' ? "," : $"{(outcome == 'T' ? 1 : 0)},{(index == outcomes.Length - 1 ? 1 : 0)}";
            Rows($"P{rows.Count + 1},{dose},{cells}{rest}");
        }
    }

    /// <summary>Adds patients as <see cref="Cohort"/> does, and hands the export in.</summary>
    private protected TrialHistory After(int dose, string outcomes, string rest = "")
    {
        Cohort(dose, outcomes, rest);
        return Export();
    }

    private protected TrialHistory Export(int? day = null, string? reason = null) =>
        HandIn(
            $"{header}\n{string.Join('\n', rows.Values)}\n",
            reason,
            asOf: day is null ? null : FirstDay.AddDays(day.Value)
        );
}
