using Microsoft.AspNetCore.Http;
using Posology.Cli.Web.Editing;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web.Pages;

/// <param name="IsBlinded">Whether the problem arose in the blinded view.</param>
internal sealed record ProblemModel(IReadOnlyList<string> Problems, bool IsBlinded);

internal sealed record EditModel(string Name, StudyForm Form, string Section, bool HasDraft);

/// <param name="Mapping">A proposed [patients] table, if one was asked for.</param>
internal sealed record StudyModel(string Name, Study Study, Section Content, string? Mapping = null)
{
    /// <summary>The records of trials that have this study's doses.</summary>
    public IReadOnlyList<string> Trials { get; init; } = [];

    /// <summary>The design and the trial that were last chosen.</summary>
    public (string? Design, string? Trial) Chosen { get; init; }
}

internal sealed record RunModel(string Name, Study Study, (string Name, string Description)[] Earlier);

internal sealed record ResultsModel(string Run, Job? Job, RunResults? Results);

internal sealed record TraceModel(string Name, IReadOnlyList<TrialTrace> All, TrialTrace Trace, int Look);

/// <param name="Typed">What was sent, which a refusal must not lose.</param>
internal sealed record FormModel(IFormCollection Typed, Section Notices);

/// <param name="Text">The digest of the study's text.</param>
internal sealed record StartModel(StudyModel Study, string Text, SentForm Sent);

/// <param name="Studies">The studies that could amend the trial.</param>
internal sealed record TrialModel(string Name, TrialHistory History, TrialReply Reply, IReadOnlyList<string> Studies)
{
    public string Typed(string form, string field, string usual = "") => Reply.Sent.Typed(form, field, usual);
}
