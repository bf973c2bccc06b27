namespace Posology.Trials;

/// <summary>The unit of every time in a study.</summary>
public enum TimeUnit
{
    /// <summary>Days.</summary>
    Days,

    /// <summary>Weeks.</summary>
    Weeks,

    /// <summary>Twelfths of a year.</summary>
    Months,

    /// <summary>Years of 365.25 days.</summary>
    Years,
}
