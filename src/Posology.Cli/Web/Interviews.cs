using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>A mapping as its form shows it.</summary>
/// <param name="Key">That of its questions; null if they are no longer kept, and there is only its text.</param>
/// <param name="Doses">The doses that it was made for, since it lists their labels by position.</param>
internal sealed record MappingView(string Text, string? Key, string? Doses);

/// <summary>The mappings that are being made on the page. Each answer is kept as it is given, so Back and reload lose none.</summary>
internal sealed class Interviews(HeldUploads uploads)
{
    private const string Name = "the mapping";

    private readonly Recent<Session> sessions = new(HeldUploads.Most);

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/questions/{key}", Answer);

    /// <summary>Starts from the study's mapping, if it has one that fits the export, so that no correction is lost.</summary>
    public (MappingView Mapping, Section Notice) Begin(HeldUpload upload, Export export, Study study)
    {
        MappingInterview interview;
        var notice = Section.Empty;
        try
        {
            interview = MappingInterview.Reopen(export, study);
        }
        catch (InvalidInputException refusal)
        {
            interview = MappingInterview.Propose(export, study);
            notice = Page.Refusal(refusal, "The mapping in force does not fit this export, so this one starts afresh.");
        }

        string key = SentForm.NewKey();
        sessions.Keep(key, new(upload) { Interview = interview });
        return (new(interview.Text, key, DosesOf(study)), notice);
    }

    /// <summary>The mapping that a form has sent, to be shown again.</summary>
    public static MappingView Sent(HttpRequest request) =>
        new(TextOf(request), request.Field("questions"), request.Field("doses"));

    /// <summary>The mapping that a form has sent, to be used.</summary>
    /// <exception cref="InvalidInputException">It came with questions, and some are open, or the doses have changed since.</exception>
    public static TomlFile Settled(HttpRequest request, Study study)
    {
        if (request.Field("doses") is { } seen && seen != DosesOf(study))
            throw new InvalidInputException(
                "the study's doses have changed since this mapping was begun; press Propose a mapping again."
            );
        var mapping = TomlFile.FromText(TextOf(request), Name);
        if (request.Field("questions") is not null && MappingInterview.QuestionsLeftIn(mapping) is > 0 and var open)
            throw new InvalidInputException(
                open == 1
                    ? "a question is still open; answer it first."
                    : $"{open} questions are still open; answer them first."
            );
        return mapping;
    }

    private static string DosesOf(Study study) => TomlFile.Literal(study.Doses);

    private static string TextOf(HttpRequest request) => request.Form["mapping"].ToString().ReplaceLineEndings("\n");

    private static MappingInterview Answered(MappingInterview interview, HttpRequest request)
    {
        if (request.Field("do") == "afresh")
            return MappingInterview.Propose(interview.Export, interview.Study);
        if (request.Form.ContainsKey("mapping") && TextOf(request) != interview.Text)
            interview = interview.WithText(TomlFile.FromText(TextOf(request), Name));
        if (request.AsSent("part") is { } part)
            return interview.Answer(part, [.. request.Form["value"].OfType<string>()]);

        // Confirming a question answers each of its parts with what was proposed.
        var proposed = interview
            .Questions.SelectMany(question => question.Parts)
            .Where(one => request.Form["confirm"].Contains(one.Key));
        return proposed.Aggregate(interview, (confirmed, one) => confirmed.Answer(one.Key, one.Chosen));
    }

    private IResult Answer(string key, HttpRequest request)
    {
        if (sessions.Find(key) is not { } session || uploads.Find(session.Upload) is null)
            return Results.Json(
                new
                {
                    refusal = "The export is no longer kept, so its questions cannot be asked. The mapping's text is below.",
                }
            );
        lock (session)
        {
            string? refusal = null;
            try
            {
                session.Interview = Answered(session.Interview, request);
            }
            catch (InvalidInputException problem)
            {
                refusal = $"That was not applied: {string.Join(' ', problem.Problems)}";
            }

            var now = session.Interview;
            string counts = AnalysisReport.TryMapping(now.Export, now.Study, now.Text).ToHtml();
            return Results.Json(
                new
                {
                    refusal,
                    questions = Rendering.Of<MappingQuestions>(now),
                    counts,
                    text = now.Text,
                }
            );
        }
    }

    private sealed record Session(HeldUpload Upload)
    {
        public required MappingInterview Interview { get; set; }
    }
}
