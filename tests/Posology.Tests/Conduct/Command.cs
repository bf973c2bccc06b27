namespace Posology.Tests.Conduct;

/// <summary>What the site or the committee asks of a trial. Doses are amounts, which no amendment changes.</summary>
internal abstract record Command
{
    public string? Reason { get; init; }

    internal sealed record Update(DataCut Cut, bool Proceed) : Command
    {
        public override string ToString() => $"Update on day {Cut.Day}{(Proceed ? ", proceed" : "")}";
    }

    internal sealed record Assign(string Patient, string? Stratum, bool IsBlinded) : Command;

    internal sealed record Override : Command
    {
        public double? Close { get; init; }
        public double? Reopen { get; init; }
        public double? Treat { get; init; }
        public int Patients { get; init; } = 3;
        public double? Select { get; init; }
        public bool Stop { get; init; }
        public string? Withdraw { get; init; }
    }

    internal sealed record Amend(StudyPlan Plan) : Command
    {
        public override string ToString() => $"Amend to {Plan.ToToml().ReplaceLineEndings("; ")}";
    }

    /// <param name="Closes">Whether the committee closes the held doses, or lets the trial go on.</param>
    internal sealed record Answer(bool Closes) : Command;

    internal sealed record Pause : Command;

    internal sealed record Resume : Command;

    internal sealed record Rename(string From, string To) : Command;
}
