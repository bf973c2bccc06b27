using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum Stage2Entry
{
    Tried,
    AnySafe,
}

/// <summary>DEMO: dose exploration, monitoring and optimisation (Yang, Thall and Lin).</summary>
internal sealed class DemoDesign(string name, Stages stages, Stage2Entry entry, Shortlist shortlist)
    : ThreeStageDesign(name, stages)
{
    public Stage2Entry Entry { get; } = entry;
    public Shortlist Shortlist { get; } = shortlist;

    public override bool SkipsUntriedDoses => Entry == Stage2Entry.AnySafe;

    protected override bool KeepsEliminations =>
        Entry == Stage2Entry.Tried || Stages.Rules.LaterElimination is not null;

    public static DemoDesign Read(DesignContext context)
    {
        var rules = context.ReadRules();
        var stage2 = context.Table.Table("stage2");
        var entry = stage2.Choice(
            "entry",
            rules == RuleSet.Published ? Stage2Entry.AnySafe : Stage2Entry.Tried,
            "any-safe admits every dose that the marginal model passes, even untried or eliminated"
        );
        bool opensUntried = stage2.Flag(
            "open_untried",
            true,
            "Open the next untried dose before a round when the highest tried one looks safe"
        );
        return new(
            context.Name,
            Stages.Read(
                context,
                stage2,
                rules,
                stepRule: true,
                usualRounds: rules == RuleSet.Robust ? 2 : 3,
                opensUntried
            ),
            entry,
            Shortlist.Read(context.Table.Table("shortlist"), context, rules)
        );
    }

    // Stage 2 opens doses as it goes.
    public override bool HasNamedArms(TrialState state) => state.Stage > 2;

    protected override DoseSet Admit(Look look) =>
        Entry == Stage2Entry.Tried ? look.Data.Tried : look.Protocol.AllDoses;

    protected override void Narrow(Look look) => Shortlist.Apply(look, Stages.Rules.FitEarlyOutcomes(look));
}
