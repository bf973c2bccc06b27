using Posology.Files.Patients.Cells;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>What counts as a toxicity, and as none: grades, the window, boxes and blanks.</summary>
internal sealed class ToxicityQuestions(MappingDraft draft)
{
    private const string FormPrefix = "form ";

    public IEnumerable<MappingQuestion> All() =>
        new[] { Grade(), Window(), Checkbox(), BlankToxicity(), BlankEvaluable() }.OfType<MappingQuestion>();

    private MappingQuestion? Grade()
    {
        if (draft.ColumnOf(Field.Toxicity) is not { } column)
            return null;
        bool isNamedForGrades = MappingProposal.HoldsGrades(column) && draft.Rules.Get("codes.yes") is null;
        bool couldBeGrades =
            column.Values.Any(value => CellReader.GradeIn(value) > 1) && draft.Rules.Get("codes.yes") is null;
        if (!isNamedForGrades && !couldBeGrades && draft.Rules["toxicity_grade"] is null)
            return null;

        const string NoGrades = "none";
        int[] grades = [3, 1, 2, 4, 5];
        MappingChoice[] choices =
        [
            .. grades.Select(grade => new MappingChoice($"{grade}", $"Grade {grade} or worse")),
            new(NoGrades, "They are not grades"),
        ];
        string[] stated = draft.Listed("toxicity_grade");
        var part = new QuestionPart(
            $"grade {column.Name}",
            "",
            isNamedForGrades ? choices[..^1] : choices,
            stated.Length > 0 || isNamedForGrades ? stated : [NoGrades],
            answer => draft.With("toxicity_grade", SurveyedColumn.NumberIn(answer[0]))
        )
        {
            IsOpen = true,
        };
        return new(
            Topics.Toxicity,
            $"If {Findings.Quote(column.Name)} holds grades, which is the lowest that counts as a toxicity?",
            part
        )
        {
            Examples = stated.Length > 0 ? [] : ["toxicity_grade = 3"],
        };
    }

    // The window is the protocol's, so a mapping cannot set it.
    private MappingQuestion? Window()
    {
        if (!MappingProposal.IsList(draft, Field.Toxicity) || draft.Study.Content.StatesToxicityWindow)
            return null;
        string usual = draft.Protocol.WindowInWords(draft.Protocol.Calendar.ToxicityWindow);
        var part = new QuestionPart("window", "", [new("default", $"Yes: it is {usual}")], [], _ => draft)
        {
            IsOpen = true,
        };
        return new(Topics.Toxicity, $"Is the protocol's toxicity window {usual}?", part)
        {
            Why =
                "The study states none. If it is not, first set toxicity_window in the study's calendar, or amend a running trial.",
        };
    }

    private MappingQuestion? Checkbox()
    {
        if (
            draft.ColumnOf(Field.Toxicity) is not { } box
            || !box.Values.Any(value => Checkboxes.IsUnticked(box.Name, value))
        )
            return null;
        var table = draft.SourceOf(Field.Toxicity)!.Table;
        var forms = MappingProposal
            .FormsOf(table, box.Name)
            .Select(form => new MappingChoice(
                FormPrefix + form.Name,
                $"No toxicity, once '{form.Name}' says that the form is complete"
            ));
        MappingChoice[] choices =
        [
            .. forms,
            new("blank", "No toxicity, once the patient's window is over"),
            new("no", "No toxicity, at once"),
        ];
        string[] chosen = draft.ColumnOf(Field.ToxicityForm) is { } status
            ? [FormPrefix + status.Name]
            : draft.Listed("unticked");
        var part = new QuestionPart($"unticked {box.Name}", "", choices, chosen, Choose) { IsOpen = true };
        return new(Topics.Toxicity, $"What does an unticked box mean in {Findings.Quote(box.Name)}?", part)
        {
            Why = "A checkbox is unticked too on a form that nobody has opened.",
            Examples = chosen.Length > 0 ? [] : ["unticked = \"no\""],
        };

        MappingDraft Choose(string[] answer)
        {
            var plain = draft.WithoutColumn(Field.ToxicityForm).Without("unticked");
            return answer[0] switch
            {
                "no" => plain.With("unticked", "no"),
                "blank" => plain.With("unticked", "blank").With("blank_toxicity", "no"),
                _ => plain.WithColumn(Field.ToxicityForm, table, answer[0][FormPrefix.Length..]),
            };
        }
    }

    private MappingQuestion? BlankToxicity()
    {
        if (draft.ColumnOf(Field.Toxicity) is not { } column)
            return null;
        bool isApart = draft.SourceOf(Field.Toxicity)!.Table != draft.SourceOf(Field.Dose)?.Table;
        bool listsOnlyToxicities = MappingProposal.HasOnlyYeses(column) && (column.HasBlanks || isApart);
        bool isDoubtful = listsOnlyToxicities || MappingProposal.IsList(draft, Field.Toxicity);
        return !isDoubtful && !column.HasBlanks && draft.Rules["blank_toxicity"] is null
            ? null
            : SettingQuestion.Of(
                draft,
                Topics.Toxicity,
                "Is a patient with nothing entered free of toxicity, once their window is over?",
                "blank_toxicity",
                column,
                isDoubtful,
                "pending",
                [new("no", "Yes: nothing entered means no toxicity"), new("pending", "No: it is still to come")]
            );
    }

    private MappingQuestion? BlankEvaluable() =>
        draft.ColumnOf(Field.Evaluable) is { HasBlanks: true } column
            ? SettingQuestion.Of(
                draft,
                Topics.Toxicity,
                $"Is a patient with a blank in {Findings.Quote(column.Name)} evaluable, once their window is over?",
                "blank_evaluable",
                column,
                MappingProposal.HasOnlyYeses(column),
                "yes",
                [new("no", "No: only a yes is evaluable"), new("yes", "Yes: only a no is not")]
            )
            : null;
}
