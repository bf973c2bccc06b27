using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>A row taken as a table's header, and the column that it gives for each field.</summary>
internal sealed class PatientHeader
{
    private const int MostColumnsNamed = 12;

    private static readonly Dictionary<Field, string[]> Aliases = new()
    {
        [Field.Patient] = ["patient_id", "usubjid", "subjid", "subject", "subject_id", "id", "record_id"],
        [Field.Toxicity] = ["dlt"],
        [Field.Response] = ["bor", "best_response", "best_overall_response"],
        [Field.Censored] = ["cnsr"],
        [Field.Start] = ["start_date", "startdt"],

        [Field.End] = ["end_date", "adt"],
        [Field.Onset] = ["astdt", "aestdtc"],
        [Field.ResponseDate] = ["rsdtc", "adt"],
        [Field.DoseDate] = ["exstdtc"],
    };

    // Every row near the top of a sheet is tried as its header, so these are worked out once.
    private static readonly Dictionary<Field, string[]> UsualKeys = Enum.GetValues<Field>()
        .ToDictionary(
            field => field,
            field =>
                Aliases
                    .GetValueOrDefault(field, [])
                    .Prepend(TableLayout.KeyOf(field))
                    .Select(ColumnName.KeyOf)
                    .ToArray()
        );

    private static readonly Dictionary<Field, string> DemoDesignNames = new()
    {
        [Field.Dose] = "d",
        [Field.Biomarker] = "Y_B",
        [Field.Toxicity] = "y",
        [Field.Response] = "Y_R",
        [Field.Time] = "Y_S",
    };

    private readonly IReadOnlyDictionary<Field, string> mapped;
    private readonly PatientLayout study;

    public PatientHeader(Sheet sheet, SheetRow row, TableLayout layout, PatientLayout study)
    {
        Sheet = sheet;
        Row = row;
        Layout = layout;
        this.study = study;
        Names = Array.ConvertAll(row.Cells, cell => ColumnName.Of(cell.Text));
        IsDemoDesign =
            layout.Columns.Count == 0
            && ColumnOf("dose") < 0
            && DemoDesignNames.Values.All(name => ColumnOf(name) >= 0);
        mapped = IsDemoDesign ? DemoDesignNames : layout.Columns;
        foreach (var field in Enum.GetValues<Field>().Where(IsSought))
        {
            if (Find(field) is { } column && (!DatesAnother(field) || IsMapped(field) || !HasTwin(field, column)))
                Columns[field] = column;
        }
    }

    public Sheet Sheet { get; }
    public SheetRow Row { get; }
    public TableLayout Layout { get; }
    public ColumnName[] Names { get; }
    public Dictionary<Field, int> Columns { get; } = [];

    /// <summary>Whether these are the columns of the DEMOdesign package, whose doses are levels.</summary>
    public bool IsDemoDesign { get; }

    /// <summary>Whether patients must be numbered by row, as that package has no identifiers.</summary>
    public bool NumbersPatients =>
        !Columns.ContainsKey(Field.Patient)
        && !mapped.ContainsKey(Field.Patient)
        && Layout.IsOnlyTable
        && mapped.GetValueOrDefault(Field.Dose) == DemoDesignNames[Field.Dose];

    public static Outcomes OutcomeOf(Field field) =>
        field switch
        {
            Field.Biomarker => Outcomes.Biomarker,
            Field.Toxicity => Outcomes.Toxicity,
            Field.Response => Outcomes.Response,
            Field.Time or Field.Event or Field.Censored or Field.End or Field.EventDate => Outcomes.Survival,
            _ => Outcomes.None,
        };

    /// <summary>Whether a field only puts another's rows in order.</summary>
    public static bool DatesAnother(Field field) => field is Field.Onset or Field.ResponseDate or Field.DoseDate;

    /// <summary>The fields that must still be found, when these have been.</summary>
    public static IEnumerable<Field> Lacking(IReadOnlyCollection<Field> found, PatientLayout study)
    {
        var excused = study.Absent | study.Unused;
        // Half of survival cannot be read, though a design may have no use for it.
        if (found.Any(field => OutcomeOf(field) == Outcomes.Survival))
            excused = study.Absent | (study.Unused & ~Outcomes.Survival);
        bool hasDates = found.Contains(Field.Start) && found.Contains(Field.End);
        bool hasStatus = found.Contains(Field.Censored) || (hasDates && found.Contains(Field.EventDate));
        Field[] needed = [Field.Dose, Field.Biomarker, Field.Toxicity, Field.Response, Field.Time, Field.Event];
        return needed
            .Except(found)
            .Where(field => (OutcomeOf(field) & excused) == 0)
            .Where(field => !(field == Field.Time && hasDates) && !(field == Field.Event && hasStatus));
    }

    /// <summary>-1 if there is none.</summary>
    public int ColumnOf(string name)
    {
        string key = ColumnName.KeyOf(name);
        return Array.FindIndex(Names, column => column.Key == key);
    }

    /// <summary>Whether the study names its column, as against its having a usual name.</summary>
    public bool IsMapped(Field field) => mapped.ContainsKey(field);

    /// <summary>Whether another table gives the same fields under the same names, so that the two can be stacked.</summary>
    public bool HasSameColumnsAs(PatientHeader other) =>
        Columns.Count == other.Columns.Count
        && Columns.All(pair =>
            other.Columns.TryGetValue(pair.Key, out int column) && other.Names[column].Key == Names[pair.Value].Key
        );

    public string NameOf(Field field) => Row[Columns[field]].Text;

    public bool IsRepeatedBy(SheetRow row) =>
        Columns.Values.All(column => ColumnName.KeyOf(row[column].Text) == Names[column].Key);

    public IEnumerable<string> Problems()
    {
        if (Missing() is [_, ..] missing)
        {
            string[] all = [.. Row.Cells.Where(cell => cell.Text.Length > 0).Select(cell => Findings.Quote(cell.Text))];
            string[] shown =
                all.Length > MostColumnsNamed
                    ? [.. all[..MostColumnsNamed], $"{all.Length - MostColumnsNamed} others"]
                    : all;
            string remedy = Layout.IsOnlyTable
                ? "Give its name under [patients.columns] in the study, "
                    + "or list an outcome that the file lacks under absent."
                : "Correct its [[patients.table]] in the study.";
            yield return "the header has no column "
                + $"{Configuration.Names.List(missing.Select(name => $"'{name}'"), "or")}; "
                + $"it has {Configuration.Names.List(shown)}. {remedy} {Findings.AskForMapping}";
        }

        if (Columns.ContainsKey(Field.Event) && Columns.ContainsKey(Field.Censored))
            yield return "there is both an event column and a censored column; "
                + "name the one to use under [patients.columns] in the study.";
        foreach (var (field, column) in Columns.Where(pair => HasTwin(pair.Key, pair.Value)))
            yield return $"there are two columns like '{Row[column].Text}'; "
                + $"remove one, or name the one for {TableLayout.KeyOf(field)} in full.";
    }

    private bool IsSought(Field field)
    {
        if (mapped.ContainsKey(field) || field == Field.Patient)
            return true;
        if (DatesAnother(field))
        {
            return field switch
            {
                Field.Onset => Columns.ContainsKey(Field.Toxicity) && !Columns.ContainsKey(Field.ToxicityDate),
                Field.ResponseDate => Columns.ContainsKey(Field.Response) && study.Combined.HasFlag(Outcomes.Response),
                _ => Columns.ContainsKey(Field.Dose),
            };
        }

        bool isDisplaced = field switch
        {
            Field.Event => mapped.ContainsKey(Field.Censored),
            Field.Censored => mapped.ContainsKey(Field.Event),
            Field.Time => mapped.ContainsKey(Field.End),
            Field.EventDate or Field.ToxicityForm => true,

            // Beside a date, such a column is the time of day.
            Field.DeathTime => Columns.ContainsKey(Field.DeathDate),
            Field.LeftTime => Columns.ContainsKey(Field.LeftDate),
            _ => false,
        };
        return Layout.IsOnlyTable && !isDisplaced && (OutcomeOf(field) & study.Absent) == 0;
    }

    private string[] KeysFor(Field field)
    {
        if (mapped.TryGetValue(field, out string? name))
            return [ColumnName.KeyOf(name)];

        // A name that the study has given to one field is not taken for another.
        return mapped.Count == 0
            ? UsualKeys[field]
            : [.. UsualKeys[field].Except(mapped.Values.Select(ColumnName.KeyOf))];
    }

    // A whole name is preferred to one with its unit taken off.
    private int? Find(Field field)
    {
        string[] keys = KeysFor(field);
        var whole = keys.Select(key => Array.FindIndex(Names, column => column.Key == key));
        var bare = keys.Select(key => Array.FindIndex(Names, column => column.BareKey == key && !IsClaimed(column)));
        return whole.Concat(bare).Where(column => column >= 0).Cast<int?>().FirstOrDefault();

        bool IsClaimed(ColumnName column) => mapped.Values.Any(name => ColumnName.KeyOf(name) == column.Key);
    }

    private bool HasTwin(Field field, int column)
    {
        var own = Names[column];
        bool isWholeName = KeysFor(field).Contains(own.Key);
        return Names.Count(other => isWholeName ? other.Key == own.Key : other.BareKey == own.BareKey) > 1;
    }

    private List<string> Missing()
    {
        List<Field> fields = [.. mapped.Keys.Except(Columns.Keys)];
        if (!Columns.ContainsKey(Field.Patient) && !NumbersPatients)
            fields.Add(Field.Patient);
        if (Layout.IsOnlyTable)
            fields.AddRange(Lacking([.. Columns.Keys, .. mapped.Keys], study));

        var columns = fields
            .Distinct()
            .Order()
            .Select(field => mapped.GetValueOrDefault(field, TableLayout.KeyOf(field)));
        return [.. columns, .. Layout.Filters.Select(filter => filter.Column).Where(name => ColumnOf(name) < 0)];
    }
}
