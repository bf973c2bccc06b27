using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>A design's table, with what it takes from the rest of the study.</summary>
internal sealed record DesignContext(
    SettingsReader Table,
    string Name,
    Protocol Protocol,
    Settings SharedModel,
    Utility Utility
)
{
    public const int LargestCount = 1000;

    /// <summary>A calling program's own moves, in place of an interval design's table.</summary>
    public Func<Look, DoseMove>? OwnEscalation { get; init; }

    public RuleSet ReadRules() =>
        Table.Choice(
            "rules",
            RuleSet.Standard,
            "Which defaults: the paper's text, what produced its tables, or ours for other trials"
        );

    /// <summary>For a design that has no robust rules.</summary>
    public bool ReadPublished()
    {
        const string Help = "Which defaults: the paper's text, or what produced its tables";
        return Table.Choice("rules", "standard", ["standard", "published"], Help) == "published";
    }

    public ModelSettings ReadModel(RuleSet rules) =>
        ModelSettings.Read(Table.Table("model", SharedModel), Protocol, rules);

    public Outcomes ReadWaits(string help)
    {
        string[] names = Table.Texts("wait_for", ["biomarker", "toxicity", "response"], help, ["toxicity"]) ?? [];
        return names.Aggregate(Outcomes.None, (all, name) => all | Names.Parse<Outcomes>(name));
    }

    public int ReadStartDose(SettingsReader table) =>
        table.Integer("start_level", 1, 1, Math.Max(1, Protocol.DoseCount), "Level of the first cohort") - 1;
}
