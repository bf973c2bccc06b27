namespace Posology.Reports.Documents;

/// <summary>What a document is. Its files say so, and one replaces only an earlier one of its own kind.</summary>
/// <param name="Name">As its files spell it, which never changes.</param>
internal sealed record ReportKind(string Name)
{
    public static ReportKind Simulation { get; } = new("simulation report");
    public static ReportKind Committee { get; } = new("committee report");
    public static ReportKind DosePaths { get; } = new("chart of dose paths");
    public static ReportKind Other { get; } = new("report");

    /// <summary>Up to version 1.1.0 a file did not name its kind, which its opening lines show.</summary>
    public static ReportKind OfUnsealed(string text)
    {
        if (Has("Design and operating characteristics, from simulated patients"))
            return Simulation;
        if (Has("Report to the safety committee, after entry"))
            return Committee;
        return Has(">Dose paths</h1>") ? DosePaths : Other;

        bool Has(string words) => text.Contains(words, StringComparison.Ordinal);
    }

    /// <summary>Names the kind and the content's SHA-256, so that any later edit shows.</summary>
    public string Seal(string content) => $"Posology {Name} {Files.Provenance.Hash(content)}";
}
