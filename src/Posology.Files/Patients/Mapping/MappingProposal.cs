using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>
/// A <c>[patients]</c> table for an export, as TOML. What the export itself settles is filled in. Anything that would
/// be a guess at a dose or an outcome is left as a comment that starts with "Decide".
/// </summary>
internal sealed partial class MappingProposal
{
    private readonly Protocol protocol;
    private readonly ColumnGuesses guesses;
    private readonly Dictionary<Field, Guess> fields;
    private readonly List<string> lines =
    [
        "# Proposed from the export's names and values. Check every line, and each that says Decide.",
        "[patients]",
    ];

    private MappingProposal(ColumnGuesses guesses, Protocol protocol)
    {
        this.guesses = guesses;
        fields = guesses.Fields;
        this.protocol = protocol;
    }

    public static string For(Export export, Study study)
    {
        var surveys = Survey.Of(export, study);
        var guesses = new ColumnGuesses(surveys, study.Protocol);
        if (!guesses.Fields.TryGetValue(Field.Dose, out var dose))
        {
            string columns = Phrases.Some(
                surveys.SelectMany(table => table.Columns).Select(column => Findings.Quote(column.Name)).Distinct()
            );
            throw new InvalidInputException(
                $"no table seems to have both an identifier and a dose; the columns are {columns}.",
                export.Name
            );
        }

        var proposal = new MappingProposal(guesses, study.Protocol);
        proposal.Doses(dose.Column);
        proposal.Outcomes();
        proposal.Tables(export);
        return string.Join('\n', proposal.lines) + "\n";
    }

    private static string Toml(object value) => TomlWriter.Inline(SettingValue.From(value));

    private static string Listed(IEnumerable<string> values) => Phrases.Some(values.Select(Findings.Quote));

    private static bool IsBlankOrNever(string value) => UsualCodes.Never.Has(UsualCodes.ShortCategory(value));

    private static bool IsFlag(string value) =>
        UsualCodes.Yes.Has(value)
        || UsualCodes.No.Has(value)
        || SurveyedColumn.NumberIn(value) is 0 or 1
        || IsBlankOrNever(value);

    private void Set(string key, object value) => lines.Add($"{key} = {Toml(value)}");

    private void Decide(string question, params string[] examples) =>
        lines.AddRange([$"# Decide: {question}", .. examples.Select(example => $"# {example}")]);

    private void Doses(SurveyedColumn column)
    {
        string[] leftOut =
        [
            .. column.Values.Where(value => UsualCodes.NotDosed.Has(value) || Untreated().IsMatch(value)),
        ];
        string[] labels = [.. column.Values.Except(leftOut).Order(StringComparer.Ordinal)];
        if (leftOut.Length > 0)
            Set("leave_out", leftOut);

        var byDose = labels.ToLookup(label => ColumnGuesses.DoseIn(label, protocol));
        string[] schedules =
        [
            .. labels.Select(label => Amount().Replace(label, "").Trim()).Distinct(StringComparer.OrdinalIgnoreCase),
        ];
        bool arePlainAmounts = schedules.All(rest =>
            rest.Length == 0 || rest.Equals(protocol.DoseUnit, StringComparison.OrdinalIgnoreCase)
        );
        if (byDose.Contains(null))
            AskForLabels(byDose);
        else if (!arePlainAmounts)
            Set(
                "dose_labels",
                protocol.AllDoses.ToArray().Select(dose => byDose[dose].DefaultIfEmpty(protocol.Amount(dose)))
            );
        if (!byDose.Contains(null) && schedules.Length > 1 && !arePlainAmounts)
            Decide("the labels differ in more than their amounts. Is each really the study's dose of that amount?");
    }

    // Sorted labels would put High before Low, so the example names no label that does not give its amount.
    private void AskForLabels(ILookup<int?, string> byDose)
    {
        var slots = protocol
            .AllDoses.ToArray()
            .Select(dose => byDose[dose].DefaultIfEmpty($"label of {protocol.Amount(dose)}"));
        Decide(
            $"which dose is each of {Listed(byDose[null])}? List it under its dose, or under leave_out.",
            $"dose_labels = {Toml(slots)}"
        );
    }

    private void Outcomes()
    {
        var lacking = PatientHeader
            .Lacking(fields.Keys, PatientLayout.Standard)
            .Select(PatientHeader.OutcomeOf)
            .Distinct()
            .ToList();
        if (
            fields.GetValueOrDefault(Field.Event) is { } alone
            && lacking.Contains(PatientHeader.OutcomeOf(Field.Event))
        )
        {
            Decide(
                $"'{alone.Column.Name}' looks like the survival event, but has no time beside it, so it is not read. "
                    + "If it records deaths, give each one a date in a death_date column, or it will not be seen."
            );
        }

        string[] unread = [.. guesses.UnreadDeathDates.Select(column => column.Name).Distinct()];
        if (unread.Length > 0)
        {
            Decide(
                $"does {Listed(unread)} give dates of death and nothing else? "
                    + "If so, name it under columns as death_date, so that a death inside the toxicity window is seen."
            );
        }

        foreach (var field in fields.Keys.Where(field => lacking.Contains(PatientHeader.OutcomeOf(field))).ToList())
            fields.Remove(field);
        if (lacking.Count > 0)
        {
            Decide(
                "no column was found for these. "
                    + "If the export has one, name it under columns and take it from this list."
            );
            Set("absent", lacking.Select(Names.Of));
        }

        var biomarkers = fields.GetValueOrDefault(Field.Biomarker)?.Column.Values ?? [];
        if (biomarkers.Any(UsualCodes.IsBelowLimit))
            Decide(
                "what value stands in for a biomarker below the limit of quantitation? Half the limit is usual.",
                "below_limit = 0.05"
            );
        if (fields.TryGetValue(Field.Toxicity, out var toxicity))
            Toxicity(toxicity);
        if (fields.TryGetValue(Field.Response, out var response))
            Response(response.Column);
        if (fields.TryGetValue(Field.Event, out var status))
            Event(status.Column);
        if (fields.TryGetValue(Field.Time, out var time))
            Time(time);
    }

    private void Toxicity(Guess guess)
    {
        var column = guess.Column;
        string[] unknown =
        [
            .. column.Values.Where(value =>
                !IsFlag(value) && !UsualCodes.Toxic.Has(value) && !UsualCodes.NotToxic.Has(value)
            ),
        ];
        bool isListOfEvents =
            guess.Table != fields[Field.Dose].Table
            && guess.Table.Columns.Any(other => other.Name.StartsWith("AE", StringComparison.Ordinal));
        bool hasOnlyYeses =
            column.HasBlanks
            && !column.IsEmpty
            && column.Values.All(value => UsualCodes.Yes.Has(value) || value == "1");
        if (isListOfEvents)
            Set("combine", new[] { "toxicity" });
        if (isListOfEvents || hasOnlyYeses)
            Decide(
                "does a patient with nothing entered count as free of toxicity, once the window is over?",
                "blank_toxicity = \"no\""
            );
        bool holdsGrades =
            column.Words.Contains("toxgr", StringComparison.Ordinal)
            || column.Words.Contains("grade", StringComparison.Ordinal);
        if (holdsGrades)
            Decide(
                $"{Findings.Quote(column.Name)} holds grades. Which is the lowest that counts?",
                "toxicity_grade = 3"
            );
        else if (unknown.Length > 0)
            Decide(
                $"which of {Listed(column.Values)} in {Findings.Quote(column.Name)} is a toxicity?",
                "codes.yes = []",
                "codes.no = []"
            );
    }

    private void Response(SurveyedColumn column)
    {
        var known = CodeList.Of("CR", "PR", "SD", "PD", UsualCodes.NeitherCrNorPd);
        string[] unknown =
        [
            .. column.Values.Where(value => !IsFlag(value) && !known.Has(UsualCodes.ShortCategory(value))),
        ];
        string[] missing = Array.FindAll(unknown, value => Missing().IsMatch(value));
        if (missing.Length > 0)
        {
            Decide("these are taken as still to come. If they never will, list them as codes.never.");
            Set("codes.pending", missing);
        }

        if (unknown.Length > missing.Length)
            Decide(
                $"which of {Listed(unknown.Except(missing))} is a response?",
                "responders = [\"CR\", \"PR\"]",
                "non_responders = [\"SD\", \"PD\"]"
            );
    }

    private void Event(SurveyedColumn column)
    {
        if (!column.Values.All(value => IsFlag(value) || UsualCodes.Event.Has(value) || UsualCodes.Censored.Has(value)))
            Decide(
                $"which of {Listed(column.Values)} in {Findings.Quote(column.Name)} is the event?",
                "codes.event = []",
                "codes.censored = []"
            );
    }

    private void Time(Guess guess)
    {
        bool isAval = guess.Column.Name.Equals("AVAL", StringComparison.OrdinalIgnoreCase);
        bool nameHasUnit = ColumnName.Of(guess.Column.Name).TimeUnit is not null;
        bool hasUnitColumn = isAval && guess.Table["AVALU"] is { IsEmpty: false };
        if (nameHasUnit || hasUnitColumn)
            return;
        if (!isAval)
        {
            Decide(
                $"if {Findings.Quote(guess.Column.Name)} is not in {protocol.TimeUnitName}, say what it is in.",
                "time_unit = \"days\""
            );
            return;
        }

        Decide("AVAL is taken to be in days, as it usually is.");
        Set("time_unit", "days");
    }

    private void Tables(Export export)
    {
        var bySource = fields
            .OrderBy(pair => pair.Key)
            .GroupBy(pair => (pair.Value.Table, pair.Value.Parameter))
            .ToList();
        foreach (var source in bySource)
        {
            var (table, parameter) = source.Key;
            Survey[] twins = [.. guesses.TwinsOf(table)];
            bool standsAlone = bySource.Count == 1 && twins.Length == 0 && !export.IsFolder && parameter is null;
            foreach (var sheet in twins.Prepend(table))
            {
                if (!standsAlone)
                    lines.AddRange(["", "[[patients.table]]"]);
                if (sheet != table)
                    Decide(
                        "this sheet has the same columns as the one before. "
                            + "If it is only an old copy, delete this table."
                    );
                Source(export, sheet, parameter);
                Columns(sheet, [.. source], isFirst: sheet == table);
            }
        }
    }

    private void Source(Export export, Survey table, string? parameter)
    {
        if (export.IsFolder)
            Set("file", table.Sheet.File.Name);
        if (table.Sheet is { Name: { } sheet, IsDataSet: false })
            Set("sheet", sheet);
        if (parameter is null)
            return;
        if (table["PARAMCD"]?.Values.Except([parameter]).ToList() is [_, ..] others)
            Decide($"is this the right parameter? The others are {Listed(others)}.");
        Set("where", Settings.Empty.With("PARAMCD", parameter));
    }

    private void Columns(Survey table, KeyValuePair<Field, Guess>[] given, bool isFirst)
    {
        var columns = Settings.Empty.With(TableLayout.KeyOf(Field.Patient), ColumnGuesses.IdOf(table)!.Name);
        foreach (var (field, guess) in given)
        {
            columns = columns.With(TableLayout.KeyOf(field), guess.Column.Name);
            var taken = fields.Values.Select(other => other.Column.Name);
            string[] rivals = [.. guess.Rivals.Select(rival => rival.Name).Except(taken)];
            if (isFirst && rivals.Length > 0)
                Decide(
                    $"is {Findings.Quote(guess.Column.Name)} the right column for {TableLayout.KeyOf(field)}? "
                        + $"There is also {Listed(rivals)}."
                );
        }

        Set("columns", columns);
    }

    [GeneratedRegex(@"placebo|^pbo$|control|^0$", RegexOptions.IgnoreCase)]
    private static partial Regex Untreated();

    [GeneratedRegex(@"^(missing|unk|unknown|nask|-+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"\d+([.,]\d+)?")]
    private static partial Regex Amount();
}
