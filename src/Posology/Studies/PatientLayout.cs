using Posology.Configuration;
using Posology.Trials;

namespace Posology.Studies;

internal enum DoseCoding
{
    Amount,
    Level,
}

internal enum DateOrder
{
    Detect,
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>Whose day 0 a date that is a plain number counts from.</summary>
internal enum DateOrigin
{
    Detect,
    Excel,
    Sas,
    R,
}

internal enum DecimalMark
{
    Detect,
    Point,
    Comma,
}

/// <summary>Whether 12% is 12 or 0.12.</summary>
internal enum PercentReading
{
    Detect,
    Points,
    Fraction,
}

/// <summary>What a checkbox that is not ticked says of toxicity. It looks the same on a form that nobody has opened.</summary>
internal enum UntickedBox
{
    Unstated,
    No,
    Blank,
}

/// <summary>How a study's patient files differ from the standard layout.</summary>
internal sealed class PatientLayout
{
    private const int MostTables = 20;
    private static readonly string[] OutcomeNames = ["biomarker", "toxicity", "response", "survival"];

    public PatientLayout(SettingsReader table, int doseCount)
    {
        Tables = ReadTables(table);
        DoseCoding = table.Choice("dose_as", DoseCoding.Amount, "Whether the dose column holds amounts or levels");
        StatesDoseCoding = table.Has("dose_as");
        DoseLabels = ReadDoseLabels(table, doseCount);
        LeaveOut = table.Codes("leave_out", "Values of the dose column whose patients are left out, such as Placebo");
        if (DoseLabels.SelectMany(labels => labels.Codes).FirstOrDefault(LeaveOut.Has) is { } both)
            table.Reject("leave_out", $"'{both}' is also among the dose_labels");
        Absent = ReadOutcomes(table, "absent", "Outcomes that the files do not have");
        Combined = ReadOutcomes(
            table,
            "combine",
            "From a patient's differing rows take the mean biomarker, any toxicity, the best response, "
                + "or the first event or last contact"
        );

        Codes = PatientCodes.Read(table.Table("codes"));
        ToxicGrade = table.OptionalNumber(
            "toxicity_grade",
            Bounds.Whole(1, 5),
            "If the toxicity column holds grades, the lowest that counts"
        );
        BlankToxicityIsNo =
            table.Choice(
                "blank_toxicity",
                "pending",
                ["pending", "no"],
                "What a blank toxicity means once its window is over"
            ) == "no";
        Unticked = table.Choice(
            "unticked",
            UntickedBox.Unstated,
            "Whether a toxicity's checkbox that is not ticked means no, or is a blank"
        );
        string blankEvaluable = table.Choice(
            "blank_evaluable",
            "unstated",
            ["unstated", "yes", "no"],
            "What a blank in the evaluable column means once the toxicity window is over"
        );
        BlankIsEvaluable = blankEvaluable == "unstated" ? null : blankEvaluable == "yes";
        (Responders, NonResponders) = ReadResponses(table);
        Progression = table.Codes("progression", "Categories other than PD that mean progression");
        if (Progression.Codes.FirstOrDefault(Responders.Has) is { } progressing)
            table.Reject("progression", $"'{progressing}' is also among the responders");
        ListsResponses = table.Has("responders") || table.Has("non_responders") || table.Has("progression");
        EarlyEventIsNoResponse = table.Flag(
            "early_event_is_no_response",
            false,
            "Count a response that is not evaluable after an early event as no response"
        );
        BelowLimit = table.OptionalNumber(
            "below_limit",
            Bounds.Any,
            "The biomarker value to use below the limit of quantitation"
        );
        AboveLimit = table.OptionalNumber(
            "above_limit",
            Bounds.Any,
            "The biomarker value to use above the upper limit"
        );
        Percent = table.Choice(
            "percent",
            PercentReading.Detect,
            "Whether a biomarker of 12% is 12 points, or the fraction 0.12"
        );

        string unit = table.Choice(
            "time_unit",
            "study",
            ["study", .. Names.All<TimeUnit>()],
            "Unit of the file's times"
        );
        TimeUnit = unit == "study" ? null : Names.Parse<TimeUnit>(unit);
        CountsFirstDay = table.Flag("count_first_day", false, "Add a day to the time between two dates, as ADaM does");
        DateOrder = table.Choice("date_order", DateOrder.Detect, "How to read a date like 01/02/2026");
        DateOrigin = table.Choice(
            "date_origin",
            DateOrigin.Detect,
            "Which program wrote a date that is a plain number"
        );
        DecimalMark = table.Choice("decimal", DecimalMark.Detect, "The decimal mark");
        Encoding = table.Text("encoding", null, "Code page of a file that is not Unicode, such as windows-1250");
    }

    public static PatientLayout Standard { get; } = new(new SettingsLog().Open(Settings.Empty), doseCount: 0);

    public IReadOnlyList<TableLayout> Tables { get; }
    public DoseCoding DoseCoding { get; }
    public bool StatesDoseCoding { get; }

    /// <summary>For each dose, what the files call it; empty if they give amounts or levels.</summary>
    public IReadOnlyList<CodeList> DoseLabels { get; }
    public CodeList LeaveOut { get; }

    /// <summary>The outcomes that are not looked for.</summary>
    public Outcomes Absent { get; }

    /// <summary>Outcomes that no design of the study uses. They are read if a file has them.</summary>
    public Outcomes Unused { get; private set; }

    /// <summary>The same layout, for designs that use only these outcomes.</summary>
    public PatientLayout Needing(Outcomes used)
    {
        var copy = (PatientLayout)MemberwiseClone();
        copy.Unused = ~used;
        return copy;
    }

    public Outcomes Combined { get; }
    public PatientCodes Codes { get; }
    public double? ToxicGrade { get; }
    public bool BlankToxicityIsNo { get; }
    public UntickedBox Unticked { get; }

    /// <summary>Null unless the study says. A blank is then evaluable.</summary>
    public bool? BlankIsEvaluable { get; }

    /// <summary>Whether the study lists categories of response of its own, so that 0 and 1 have no meaning unless listed.</summary>
    public bool ListsResponses { get; }
    public CodeList Progression { get; }
    public CodeList Responders { get; }
    public CodeList NonResponders { get; }
    public bool EarlyEventIsNoResponse { get; }
    public double? BelowLimit { get; }
    public double? AboveLimit { get; }
    public PercentReading Percent { get; }

    /// <summary>Null unless the study says what the files' unit is.</summary>
    public TimeUnit? TimeUnit { get; }
    public bool CountsFirstDay { get; }
    public DateOrder DateOrder { get; }
    public DateOrigin DateOrigin { get; }
    public DecimalMark DecimalMark { get; }
    public string? Encoding { get; }

    private static TableLayout[] ReadTables(SettingsReader patients)
    {
        var only = TableLayout.ReadOnlyTable(patients);
        string? idColumn = only.Columns.GetValueOrDefault(Field.Patient);
        TableLayout[] tables =
        [
            .. patients.Tables("table", MostTables).Select(table => TableLayout.Read(table, idColumn)),
        ];
        if (tables.Length == 0)
            return [only];

        bool describesOneTable =
            only.Sheet is not null || only.Filters.Count > 0 || only.Columns.Keys.Any(field => field != Field.Patient);
        if (describesOneTable)
            patients.Reject(
                "table",
                "with several tables, give the columns, sheet and filter in each [[patients.table]]"
            );
        if (!tables.Any(table => table.Columns.ContainsKey(Field.Dose)))
            patients.Reject("table", "no table gives the dose; add dose to the columns of one");
        return tables;
    }

    private static CodeList[] ReadDoseLabels(SettingsReader table, int doseCount)
    {
        var labels = table.CodeGroups(
            "dose_labels",
            "What the file calls each dose, lowest first; join several for one dose with |"
        );
        string[] all = [.. labels.SelectMany(group => group.Codes).Select(CodeList.Key)];
        bool areSound =
            labels.Length == doseCount && all.Distinct().Count() == all.Length && !labels.Any(group => group.IsEmpty);
        if (labels.Length > 0 && doseCount > 0 && !areSound)
            table.Reject("dose_labels", $"give {doseCount} different labels, or lists of labels, one for each dose");
        return labels;
    }

    private static (CodeList Responders, CodeList NonResponders) ReadResponses(SettingsReader table)
    {
        var responders = table.Codes("responders", "Categories that count as a response", "CR", "PR");
        string[] usual = [.. new[] { "PR", "SD", "PD" }.Where(category => !responders.Has(category))];
        var others = table.CodesOrBlank("non_responders", "Categories that do not; \"\" is a blank", usual);
        if (others.Codes.FirstOrDefault(responders.Has) is { } both)
            table.Reject("non_responders", $"'{both}' is also among the responders");
        return (responders, others);
    }

    private static Outcomes ReadOutcomes(SettingsReader table, string key, string help)
    {
        string[] names = table.Texts(key, OutcomeNames, help, []) ?? [];
        return names.Aggregate(Outcomes.None, (all, name) => all | Names.Parse<Outcomes>(name));
    }
}
