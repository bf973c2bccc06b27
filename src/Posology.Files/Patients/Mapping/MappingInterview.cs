using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>
/// A mapping of an export, with the questions that make it. Whatever could change a dose, and is not settled by the export
/// itself, is an open question until it is answered. An answer gives a new interview, and leaves this one as it was.
/// </summary>
[Experimental(Provisional.Id)]
public sealed class MappingInterview
{
    private readonly MappingDraft draft;
    private readonly IReadOnlyDictionary<Field, Guess> guesses;
    private readonly ImmutableHashSet<string> answered;

    /// <param name="text">The mapping as someone wrote it, if no answer has changed it since.</param>
    private MappingInterview(
        MappingDraft draft,
        IReadOnlyDictionary<Field, Guess> guesses,
        ImmutableHashSet<string> answered,
        string? text = null
    )
    {
        using var figures = new InvariantCulture();
        this.draft = draft;
        this.guesses = guesses;
        this.answered = answered;
        Questions = [.. Ask().OrderBy(question => Array.IndexOf(Topics.InOrder, question.Topic))];

        // An answer that a later one has undone must be given again.
        foreach (
            var part in Parts.Where(part =>
                answered.Contains(part.Key)
                && !part.IsUndecided
                && (part.Chosen.Count > 0 || part.Choices.Count == 1 || part.TakesNone)
            )
        )
            part.IsOpen = false;
        Text = text ?? MappingText.Write(draft, Questions.Where(question => question.IsOpen));
    }

    /// <summary>Every question, open or not, by topic.</summary>
    public IReadOnlyList<MappingQuestion> Questions { get; }

    /// <summary>How many of them are open.</summary>
    public int OpenQuestions => Questions.Count(question => question.IsOpen);

    /// <summary>The <c>[patients]</c> table, with a comment for each open question.</summary>
    public string Text { get; }

    /// <summary>The export that it is about.</summary>
    public Export Export => draft.Export;

    /// <summary>The study that it is for.</summary>
    public Study Study => draft.Study;

    private IEnumerable<QuestionPart> Parts => Questions.SelectMany(question => question.Parts);

    /// <summary>Starts from what the export's names and values suggest, whatever mapping the study has.</summary>
    /// <exception cref="InvalidInputException">No table seems to have patients.</exception>
    public static MappingInterview Propose(Export export, Study study)
    {
        ArgumentNullException.ThrowIfNull(export);
        ArgumentNullException.ThrowIfNull(study);
        using var figures = new InvariantCulture();
        var surveys = Survey.Of(export, study);
        var empty = new MappingDraft(study, export, surveys.FindAll(table => table.Id is not null), Settings.Empty, []);
        var guesses = new ColumnGuesses(empty.Tables, study.Protocol).Fields;
        if (empty.Tables.Count == 0)
            throw NoPatients(export, surveys);
        return new(MappingProposal.Of(empty, guesses), guesses, []);
    }

    /// <summary>Starts from the study's own mapping, so that it can be corrected. With none, it is as <see cref="Propose"/>.</summary>
    /// <exception cref="InvalidInputException">No table seems to have patients, or the export lacks a file that the mapping reads.</exception>
    public static MappingInterview Reopen(Export export, Study study)
    {
        var proposal = Propose(export, study);
        if (study.Source.Get(MappingFile.Key) is not Settings { Keys: [_, ..] })
            return proposal;

        // What the mapping says was decided when it was made. A code that is new in this export was not.
        var reopened = new MappingInterview(proposal.Read(study), proposal.guesses, []);
        return new(reopened.draft, reopened.guesses, [.. reopened.Parts.Select(part => part.Key)]);
    }

    /// <summary>How many questions a mapping's text still asks.</summary>
    public static int QuestionsLeftIn(TomlFile mapping)
    {
        ArgumentNullException.ThrowIfNull(mapping);
        return mapping
            .Text.Split('\n')
            .Count(line => line.TrimStart().StartsWith(MappingText.QuestionMark, StringComparison.Ordinal));
    }

    /// <summary>With one part of a question answered.</summary>
    /// <param name="key">The part's key.</param>
    /// <param name="values">The values of the choices, or the number.</param>
    /// <exception cref="InvalidInputException">There is no such part now, or it takes no such answer.</exception>
    public MappingInterview Answer(string key, IReadOnlyList<string> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        using var figures = new InvariantCulture();
        var part = Parts.FirstOrDefault(one => one.Key == key)
            ?? throw new InvalidInputException("that question is no longer asked, since another answer has changed.");
        string[] answer = [.. values.Distinct()];
        if (
            part.Kind == AnswerKind.Number
            && (
                answer is not [var typed]
                || SurveyedColumn.NumberIn(typed) is not { } number
                || !double.IsFinite(number)
            )
        )
            throw new InvalidInputException("give a number.");
        bool areChoices =
            (answer.Length > 0 || part.TakesNone)
            && (answer.Length == 1 || part.Kind == AnswerKind.Several)
            && answer.All(value => part.Choices.Any(choice => choice.Value == value));
        if (part.Kind != AnswerKind.Number && !areChoices)
            throw new InvalidInputException(
                part.Kind == AnswerKind.One ? "choose one of the answers." : "tick at least one."
            );
        return new(part.Apply(answer), guesses, answered.Add(key));
    }

    /// <summary>With a mapping that was typed. If it asks no question, its author has answered them all.</summary>
    /// <exception cref="InvalidInputException">It is not a valid mapping, or the export lacks a file that it reads.</exception>
    public MappingInterview WithText(TomlFile mapping)
    {
        ArgumentNullException.ThrowIfNull(mapping);
        var read = Read(MappingFile.Apply(Study, mapping.Text, mapping.Name));
        var keys =
            QuestionsLeftIn(mapping) > 0
                ? answered
                : [.. new MappingInterview(read, guesses, []).Parts.Select(part => part.Key)];
        return new(read, guesses, keys, mapping.Text);
    }

    /// <summary>For a caller who cannot ask which column the dose is.</summary>
    internal string TextWithDose() => draft.Has(Field.Dose) ? Text : throw NoPatients(Export, draft.Tables);

    private static InvalidInputException NoPatients(Export export, IReadOnlyList<Survey> surveys)
    {
        foreach (var sheet in surveys.Select(table => table.Sheet))
        {
            if (HeaderSearch.PlainestHeader(sheet) is { } header)
                CountTables.Refuse(sheet, header, []);
        }

        string columns = Phrases.Some(
            surveys.SelectMany(table => table.Columns).Select(column => Findings.Quote(column.Name)).Distinct()
        );
        return new($"no table seems to have both an identifier and a dose; the columns are {columns}.", export.Name);
    }

    private MappingDraft Read(Study mapped) =>
        MappingText.Read(draft with { Rules = Settings.Empty, Sources = [] }, mapped);

    private IEnumerable<MappingQuestion> Ask()
    {
        Field[] coded = [Field.Toxicity, Field.Response, draft.Status];
        return
        [
            .. new ColumnQuestions(draft, guesses).All(),
            .. draft.SourceOf(Field.Dose) is { } first ? new TableQuestions(draft, first).All() : [],
            .. new RowQuestions(draft).All(),
            .. draft.ColumnOf(Field.Dose) is { } dose ? new DoseQuestions(draft, dose).All() : [],
            .. new ToxicityQuestions(draft).All(),
            .. new FigureQuestions(draft).All(),
            .. coded.SelectMany(subject =>
                draft.ColumnOf(subject) is { } column ? new CodeQuestions(draft, subject, column).All() : []
            ),
        ];
    }
}
