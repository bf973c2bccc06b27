namespace Posology.Calibration;

/// <summary>What a calibration tried, and what won.</summary>
public sealed class CalibrationSearch
{
    internal CalibrationSearch(CalibrationOutcome outcome)
    {
        Candidates = [.. outcome.Candidates.Select(figures => new CalibrationCandidate(outcome, figures))];
        Winner = Candidates.FirstOrDefault(candidate => candidate.Number == outcome.Winner);
    }

    /// <summary>Everything that was tried. The first is the starting design.</summary>
    public IReadOnlyList<CalibrationCandidate> Candidates { get; }

    /// <summary>The best within the limits; null if none is within them.</summary>
    public CalibrationCandidate? Winner { get; }
}

/// <summary>One set of settings, with its means over the search's own trials. Those flatter the winner.</summary>
public sealed class CalibrationCandidate
{
    private readonly CandidateFigures figures;

    internal CalibrationCandidate(CalibrationOutcome outcome, CandidateFigures figures)
    {
        this.figures = figures;
        Values = outcome.Settings.Zip(figures.Values).ToDictionary().AsReadOnly();
    }

    /// <summary>Its number in the search's tables; 0 for the starting design.</summary>
    public int Number => figures.Number;

    /// <summary>Its value of each searched setting, as those tables write it.</summary>
    public IReadOnlyDictionary<string, string> Values { get; }

    /// <summary>Its trials in each scenario, which are fewer if it was dropped early.</summary>
    public int Trials => figures.Trials;

    /// <summary>The percentage of trials that selected correctly.</summary>
    public double CorrectPercent => figures.CorrectPercent;

    /// <summary>The patients in a trial.</summary>
    public double MeanPatients => figures.Costs[Cost.MeanPatients];

    /// <summary>Those treated at doses that are too toxic.</summary>
    public double OverdosedPatients => figures.Costs[Cost.OverdosedPatients];

    /// <summary>Whether it is within every limit.</summary>
    public bool MeetsLimits => figures.MeetsLimits;
}
