using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>An interval design whose moves come from the calling program, and not from its table.</summary>
internal sealed class ProgramsRule(TableRule table, Func<Look, DoseMove> move) : IEscalationRule
{
    public string Name => "a rule of the program's own";

    public int? Next(Look look)
    {
        var wanted = move(look);
        if (!Enum.IsDefined(wanted))
            throw new InvalidOperationException($"An escalation rule returned {wanted}, which is not a move.");
        return look.State.CurrentDoseIndex + (int)wanted;
    }

    // Only the program knows its rule, and it can be asked only at a look.
    public Objection[] Objections(SecondOpinion question) => [];

    public int? Select(Look look, DoseSet candidates) => table.Select(look, candidates);
}
