using Posology.Configuration;
using Posology.Designs.Demo;
using Posology.Designs.Dfce;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.GenOneTwo;
using Posology.Designs.PhaseOne;
using Posology.Designs.UBoin;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>Builds designs from their tables.</summary>
/// <param name="Protocol">The study's doses and limits.</param>
/// <param name="SharedModel">The study's [model] table, which a design's own may change.</param>
/// <param name="Models">That table as read under the standard rules.</param>
/// <param name="Utility">The study's utilities.</param>
internal sealed record DesignKinds(Protocol Protocol, Settings SharedModel, OutcomeModels Models, Utility Utility)
{
    private static readonly string[] Kinds =
    [
        "demo",
        "focus",
        "dfce",
        "u-boin",
        "gen-1-2",
        .. EscalationPlan.Methods.Keys,
    ];

    /// <summary>Null if the kind is unknown.</summary>
    public BuiltInDesign? Read(SettingsReader table) => Read(table, parts: null);

    public BuiltInDesign? Read(SettingsReader table, DesignParts? parts)
    {
        string kind = table.Choice("kind", Kinds[0], Kinds, "Which design");
        var context = new DesignContext(
            table,
            table.Text("name", kind, "Name shown in results") ?? kind,
            Protocol,
            SharedModel,
            Utility
        )
        {
            OwnEscalation = parts?.Escalation,
        };
        if (table.Raw("kind") is { } written && !kind.Equals(written.Content))
        {
            table.AcceptAnyKey();
            return null;
        }

        BuiltInDesign design = kind switch
        {
            "focus" => new FocusDesign(context, Models),
            "dfce" => DfceDesign.Read(context),
            "u-boin" => UBoinDesign.Read(context, Models),
            "gen-1-2" => GenOneTwoDesign.Read(context, Models),
            "demo" => DemoDesign.Read(context),
            _ => new PhaseOneDesign(context, Models, EscalationPlan.Methods[kind]),
        };
        design.OwnParts = parts;
        return design;
    }
}
