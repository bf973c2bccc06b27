using System.Text;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;

namespace Posology.Tests.Files.Layouts;

/// <summary>The synthetic trial as some data manager might export it, with the answers that they would give about it.</summary>
internal sealed class RandomLayout
{
    private const string Yes = "codes.yes";
    private const string No = "codes.no";
    private static readonly string[] Categories = ["PD", "SD", "PR", "CR"];

    private readonly Random random;
    private readonly string id;
    private readonly List<(string Name, Func<TruePatient, object> Cell)> columns = [];
    private readonly Dictionary<string, string> files = [];

    // By how a part's key starts. A column is known by how its choice ends.
    private readonly Dictionary<string, string> answers = [];

    public RandomLayout(int seed)
    {
        random = new(seed);
        (string doses, string unit) = Pick(
            ("10, 20, 40, 80", "mg"),
            ("0.5, 1, 2, 3, 4", "mg/kg"),
            ("2, 3, 4, 5", "mg")
        );
        StudyText =
            $"doses = [{doses}]\ndose_unit = \"{unit}\"\nendpoints.survival = \"{Pick("PFS", "PFS", "survival")}\"\ncalendar.toxicity_window = 0.92\n";
        Study = StudyFile.Parse(StudyText);
        id = Pick("patient", "USUBJID", "Subject ID", "record_id");
        Dose(unit);
        Toxicity();
        Response();
        Survival();
        Add("biomarker", Pick("biomarker", "Biomarker C2D1"), patient => patient.Biomarker);
        if (random.Next(4) == 0)
            columns.Add(("Baseline biomarker", _ => 1));
        WriteSubjects();
    }

    public string StudyText { get; }
    public Study Study { get; }

    public Export Export =>
        Export.FromFiles(files.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value)));

    /// <summary>The true answer to a part of a question; null if the data manager has nothing to add to what is proposed.</summary>
    public string[]? AnswerTo(QuestionPart part)
    {
        string? answer = answers.GetValueOrDefault(part.Key)
            ?? answers
                .FirstOrDefault(pair =>
                    pair.Key.EndsWith(' ') && part.Key.StartsWith(pair.Key, StringComparison.Ordinal)
                )
                .Value;
        bool isColumn = part.Key.StartsWith("column ", StringComparison.Ordinal);
        return answer is null
            ? null
            :
            [
                isColumn
                    ? part.Choices.First(choice => choice.Value.EndsWith($": {answer}", StringComparison.Ordinal)).Value
                    : answer,
            ];
    }

    public override string ToString() =>
        string.Join('\n', files.Select(file => $"{file.Key}: {string.Join(" / ", file.Value.Split('\n').Take(3))}"));

    private static string Line(IEnumerable<object> cells) =>
        string.Join(',', cells.Select(cell => Invariant($"\"{(cell is DateOnly date ? Phrases.Date(date) : cell)}\"")))
        + "\n";

    private T Pick<T>(params T[] options) => options[random.Next(options.Length)];

    private void Add(string field, string name, Func<TruePatient, object> cell)
    {
        columns.Add((name, cell));
        answers[$"column {field}"] = name;
    }

    private void AddCodes(
        string subject,
        string field,
        string name,
        string[] codes,
        string[] meanings,
        Func<TruePatient, int> which
    )
    {
        Add(field, name, patient => codes[which(patient)]);
        foreach (var (code, meaning) in codes.Zip(meanings))
            answers[$"code {subject} {name} {code}"] = meaning;
    }

    private void Table(string name, string[] header, Func<TruePatient, IEnumerable<object[]>> rows) =>
        files[name] =
            Line([id, .. header])
            + string.Concat(
                SyntheticTrial.Patients.SelectMany(patient => rows(patient).Select(row => Line([patient.Id, .. row])))
            );

    private void Dose(string unit)
    {
        string[] amounts = [.. Study.Doses.Select(dose => Invariant($"{dose}"))];
        string[] levels = ["1", "2", "3", "4"];
        var (name, planned, values) = Pick<(string, string?, string[])>(
            ("dose", null, amounts),
            ($"Dose ({unit})", "Planned dose", amounts),
            ("ACTARM", "ARM", [.. amounts.Select(amount => $"{amount} {unit}")]),
            ("DOSE01A", "DOSE01P", amounts),
            ("TRT01A", "TRT01P", [.. amounts.Select(amount => $"Drug {amount} {unit} QD")]),
            ("Dose given", "Dose", amounts),
            ("Dose Level", null, levels),
            ("Dose", null, levels),
            ("Cohort", null, ["3", "1", "2", "4"]),
            ("Dose group", null, ["Low", "Middle", "High", "Top"])
        );
        Add("dose", name, patient => values[patient.Dose]);
        foreach (var (dose, value) in values.Index())
            answers[$"dose {name} {value}"] = $"{dose}";
        if (planned is not null && random.Next(3) > 0)
            columns.Add((planned, patient => values[patient.Planned]));
    }

    private void Toxicity()
    {
        Add("start", Pick("start", "TRTSDT", "First dose date"), patient => patient.Start);
        answers["setting blank_toxicity "] = "no";
        answers["grade "] = "3";
        switch (random.Next(6))
        {
            case 0:
                Add("toxicity", Pick("Worst grade", "Toxicity", "DLT grade"), patient => patient.Grade);
                return;
            case 1:
                string onset = Pick("ASTDT", "AESTDTC", "Onset date");
                Table("adae.csv", ["AETERM", "AETOXGR", onset], patient => [
                        .. patient.Grade > 0
                            ?
                            [
                                ["Rash", patient.Grade, patient.Start.AddDays(27)],
                            ]
                            : Array.Empty<object[]>(),
                        .. patient.Category == 1
                            ?
                            [
                                ["Anaemia", 4, patient.Start.AddDays(-1)],
                                ["Fatigue", 3, patient.Start.AddDays(28)],
                            ]
                            : Array.Empty<object[]>(),
                    ]);
                answers["column toxicity"] = "AETOXGR";
                return;
        }

        var (name, none, toxic) = Pick(
            ("toxicity", "0", "1"),
            ("DLT", "No", "Yes"),
            ("DLTFL", "", "Y"),
            ("DLT", "1", "2"),
            ("DLT", "2", "1"),
            ("DLT (1=No, 2=Yes)", "1", "2"),
            ("DLT (0=Yes, 1=No)", "1", "0"),
            ("DLT free", "Yes", "No"),
            ("DLT", "None", "Present")
        );
        answers["grade "] = "none";
        AddCodes("Toxicity", "toxicity", name, [none, toxic], [No, Yes], patient => patient.HasToxicity ? 1 : 0);
        if (random.Next(4) == 0)
            columns.Add(("Any toxicity", patient => patient.Grade > 0 ? "Yes" : "No"));
    }

    private void Response()
    {
        if (random.Next(5) == 0)
        {
            // The rows are out of order, and those who progress seem to respond afterwards.
            Table("rs.csv", ["RSTESTCD", "RSSTRESC", "RSDTC"], patient => [
                    ["OVRLRESP", patient.Category == 0 ? "PR" : "PD", patient.Start.AddDays(84)],
                    ["TRGRESP", "CR", patient.Start.AddDays(42)],
                    ["OVRLRESP", Categories[patient.Category], patient.Start.AddDays(42)],
                ]);
            return;
        }

        var (name, codes) = Pick<(string, string[])>(
            ("response", ["0", "0", "1", "1"]),
            ("BOR", Categories),
            ("Best response code", ["0", "1", "2", "3"]),
            ("Response", ["4", "3", "2", "1"]),
            (
                "Best Overall Response",
                ["Progressive Disease", "Stable Disease", "Partial Response", "Complete Response"]
            ),
            ("Responder", ["", "", "Y", "Y"]),
            ("Response (1=CR, 2=PR, 3=SD, 4=PD)", ["4", "3", "2", "1"]),
            ("Best response", ["PD", "SD", "uPR", "sCR"])
        );
        AddCodes(
            "Response",
            "response",
            name,
            codes,
            ["non_responders", "non_responders", "responders", "responders"],
            patient => patient.Category
        );
    }

    private void Survival()
    {
        (string unit, double days) = Pick(("months", SyntheticTrial.DaysInMonth), ("days", 1), ("weeks", 7));
        answers["setting time_unit "] = unit;
        if (random.Next(4) == 0)
        {
            string stated = Pick("", $" ({unit})");
            Table("adtte.csv", ["PARAMCD", "PARAM", "AVAL", "CNSR"], patient => [
                    ["OS", $"Overall Survival{stated}", patient.Os.Days / days, patient.Os.IsEvent ? 0 : 1],
                    ["PFS", $"Progression-Free Survival{stated}", patient.Pfs.Days / days, patient.Pfs.IsEvent ? 0 : 2],
                ]);
            return;
        }

        Add(
            "time",
            Pick(unit == "weeks" ? "Time" : "time", $"PFS ({unit})", $"PFS {unit}", "PFS", $"Time to event ({unit})"),
            patient => patient.Pfs.Days / days
        );
        var (name, censored, happened) = Pick(
            ("event", "0", "1"),
            ("PFS event", "No", "Yes"),
            ("PFS event", "", "Y"),
            ("status", "1", "2"),
            ("PFS status", "1", "0"),
            ("CNSR", "1", "0"),
            ("cens", "0", "1"),
            ("PFS status (1=event, 0=censored)", "0", "1"),
            ("PFS status (0=event, 1=censored)", "1", "0"),
            ("Progression-free", "Yes", "No")
        );
        foreach (string subject in new[] { "Event", "Censored" })
            (answers[$"code {subject} {name} {censored}"], answers[$"code {subject} {name} {happened}"]) = (
                "codes.censored",
                "codes.event"
            );
        Add("event", name, patient => patient.Pfs.IsEvent ? happened : censored);
        if (random.Next(3) == 0)
            columns.AddRange([
                ($"OS {unit}", patient => patient.Os.Days / days),
                ("OS event", patient => patient.Os.IsEvent ? 1 : 0),
            ]);
    }

    private void WriteSubjects()
    {
        int sites = Pick(1, 1, 2, 3);
        for (int site = 0; site < sites; site++)
        {
            var order = columns.ToArray();
            random.Shuffle(order);
            var own = SyntheticTrial.Patients.Where((_, number) => number % sites == site);
            files[$"site{site + 1}.csv"] =
                Line([id, .. order.Select(column => column.Name)])
                + string.Concat(
                    own.Select(patient => Line([patient.Id, .. order.Select(column => column.Cell(patient))]))
                );
        }
    }
}
