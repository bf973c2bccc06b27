using Posology.Configuration;
using Posology.Models.Focus;
using Posology.Trials;

namespace Posology.Designs.Focus;

internal enum Preference
{
    Highest,
    Lowest,
}

/// <summary>Which dose Focus would select.</summary>
/// <param name="Prefers">Whether any nearly best dose will do, or the lowest of them is wanted.</param>
/// <param name="Margin">An RMST within this share of the highest is nearly best.</param>
/// <param name="FewestPatients">A dose needs this many to be selected.</param>
/// <param name="NoneWeight">
/// No dose is selected if the chance of none, times this, is at least the leader's chance.
/// </param>
internal sealed record Choice(Preference Prefers, double Margin, int FewestPatients, double NoneWeight)
{
    public static Choice Read(SettingsReader table) =>
        new(
            table.Choice(
                "prefer",
                Preference.Highest,
                "The dose with the highest RMST, or the lowest dose that is nearly best"
            ),
            table.Number(
                "nearly_best",
                0.05,
                Bounds.Between(0, 0.5),
                "An RMST within this share of the highest is nearly best"
            ),
            table.Integer("min_at_dose", 6, 1, DesignContext.LargestCount, "Patients that a dose needs to be selected"),
            table.Number(
                "none_weight",
                0.8,
                Bounds.Between(0, 10),
                "Select no dose if the chance of none, times this, is as high as the leader's"
            )
        );

    public Question QuestionAbout(DoseSet candidates) => new(candidates, Margin, Prefers == Preference.Lowest);

    /// <summary>For each dose, the chance that selecting it would be right.</summary>
    public Estimate[] Rightness(Chances chances) => Prefers == Preference.Lowest ? chances.Best : chances.Good;

    /// <summary>Null if selecting none is the better bet, or no open dose has patients enough.</summary>
    public int? Leader(Look look, Chances chances)
    {
        var right = Rightness(chances);
        int first = Selectable(look).Best(dose => right[dose].Value);
        return first >= 0 && BeatsNone(right[first], chances) ? first : null;
    }

    /// <summary>The leader, with the reason and any close call put on the look.</summary>
    public int? Choose(Look look, Chances chances)
    {
        var right = Rightness(chances);
        var ranked = Selectable(look);
        if (ranked.IsEmpty)
        {
            look.Explain($"No open dose has the {FewestPatients} patients that a selection needs.");
            return null;
        }

        int first = ranked.Best(dose => right[dose].Value);
        foreach (int dose in ranked - DoseSet.Of(first))
            look.Compare(right[first], right[dose]);
        look.Compare(right[first], chances.None.Times(NoneWeight));
        look.Explain(
            $"Of the doses that can be selected, level {first + 1} is the likeliest to be a right choice, ",
            $"at {right[first].Value:0%}. The chance that no dose is acceptable is {chances.None.Value:0%}."
        );
        return BeatsNone(right[first], chances) ? first : null;
    }

    private bool BeatsNone(Estimate right, Chances chances) => right.Value > NoneWeight * chances.None.Value;

    private DoseSet Selectable(Look look) =>
        (look.Open & look.Data.Tried).Where(dose => look.Data[dose].Evaluable >= FewestPatients);
}
