using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Writes simulated patients as a file that reads back exactly.</summary>
internal static class SnapshotWriter
{
    private static readonly string[] Header =
    [
        "patient",
        "dose",
        "biomarker",
        "toxicity",
        "response",
        "time",
        "event",
        "elapsed",
        "follow_up_ended",
    ];

    public static string IdOf(int index) => Invariant($"P{index + 1:000}");

    public static string Write(IReadOnlyList<Patient> patients, Study study)
    {
        string mark = study.Source["patients"] is null ? "" : ExportReader.StandardLayoutMark + "\n";
        var rows = patients.Select((patient, index) => Row(patient, index, study));
        double?[] ends = [.. patients.Select(patient => EndOfAssessment(patient, study.Protocol))];
        if (ends.All(end => end is null))
            return mark + Csv.Write(Header, rows);
        string column = study.Protocol.Evaluability.Event == SurvivalEvent.Death ? "death_time" : "left_time";
        return mark + Csv.Write([.. Header, column], rows.Zip(ends, (row, end) => (object?[])[.. row, end]));
    }

    /// <summary>Whether a file has exactly the columns and the numbering that version 1.1.0 gave synthetic patients.</summary>
    public static bool IsInEarlierLayout(string path)
    {
        var lines = File.ReadLines(path).SkipWhile(line => line == ExportReader.StandardLayoutMark);
        return lines.FirstOrDefault() == string.Join(',', Header)
            && lines
                .Skip(1)
                .Index()
                .All(row =>
                    row.Item.Split(',') is var cells && cells.Length == Header.Length && cells[0] == IdOf(row.Index)
                );
    }

    // The simulator ends a toxicity assessment at an early event. The file must say so, or the reader would go on waiting.
    private static double? EndOfAssessment(Patient patient, Protocol protocol)
    {
        var rules = protocol.Evaluability;
        bool eventEndsIt = rules.EventEndsObservation || !rules.Replaces;
        return eventEndsIt && patient.Event && rules.IsInsideWindow(patient.Time) ? patient.Time : null;
    }

    private static object?[] Row(Patient patient, int index, Study study) =>
        [
            IdOf(index),
            study.Doses[patient.DoseIndex],
            (object?)patient.Biomarker ?? Blank(patient, Outcomes.Biomarker),
            (object?)Code(patient.Toxicity) ?? Blank(patient, Outcomes.Toxicity),
            patient.Progressed ? "PD" : (object?)Code(patient.Response) ?? Blank(patient, Outcomes.Response),
            (object?)patient.Time ?? Blank(patient, Outcomes.Survival),
            patient.Time is null ? null : Code(patient.Event),
            patient.Elapsed,
            Code(patient.Time is not null && patient.Lost.HasFlag(Outcomes.Survival)),
        ];

    private static int? Code(bool? outcome) => outcome is { } known ? Convert.ToInt32(known) : null;

    private static string? Blank(Patient patient, Outcomes outcome) => patient.Lost.HasFlag(outcome) ? "NE" : null;
}
