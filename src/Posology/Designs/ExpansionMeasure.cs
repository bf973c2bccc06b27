namespace Posology.Designs;

/// <summary>What the doses of a randomised expansion are ranked by.</summary>
public enum ExpansionMeasure
{
    /// <summary>The mean utility of toxicity and response.</summary>
    Utility,

    /// <summary>The response rate, with a margin in favour of the lower dose.</summary>
    Margin,

    /// <summary>The Kaplan-Meier RMST.</summary>
    Rmst,
}
