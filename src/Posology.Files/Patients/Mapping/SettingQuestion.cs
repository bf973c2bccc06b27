namespace Posology.Files.Patients.Mapping;

internal static class SettingQuestion
{
    /// <summary>A question that one setting answers.</summary>
    /// <param name="subject">The column that it is about. An answer for one column is none for another.</param>
    /// <param name="usual">What the setting is if it is not set; null if the export then cannot be read safely.</param>
    public static MappingQuestion Of(
        MappingDraft draft,
        string topic,
        string text,
        string key,
        SurveyedColumn subject,
        bool isDoubtful,
        string? usual,
        MappingChoice[] choices,
        string? why = null
    )
    {
        string[] stated = draft.Listed(key);
        var part = new QuestionPart(
            $"setting {key} {subject.Name}",
            "",
            choices,
            stated.Length > 0 || usual is null ? stated : [usual],
            answer => draft.With(key, SurveyedColumn.NumberIn(answer[0]) ?? (object)answer[0])
        )
        {
            IsOpen = isDoubtful,
            Kind = choices.Length == 0 ? AnswerKind.Number : AnswerKind.One,
        };
        string example = choices.Length == 0 ? "0.05" : choices[0].Value;
        return new(topic, text, part)
        {
            Why = isDoubtful ? why : null,
            Examples =
                stated.Length > 0
                    ? []
                    : [SurveyedColumn.NumberIn(example) is null ? $"{key} = \"{example}\"" : $"{key} = {example}"],
        };
    }
}
