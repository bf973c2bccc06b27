using Microsoft.AspNetCore.Http;
using Posology.Cli.Web.Editing;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web.Pages;

/// <param name="IsBlinded">Whether the problem arose in the blinded view.</param>
internal sealed record ProblemModel(IReadOnlyList<string> Problems, bool IsBlinded)
{
    /// <summary>Whether the request was turned down before it had changed anything.</summary>
    public bool IsRefusal { get; init; }
}

internal sealed record HomeModel(string[] Studies, string[] Records);

/// <param name="Folder">Tells the working folder from any other in which this browser has edited a study of the same name.</param>
internal sealed record EditModel(OpenStudy Study, StudyForm Form, string Section, string Folder)
{
    public string Name => Study.Name;
}

/// <param name="Notice">What else applying it would do.</param>
/// <param name="Sent">The request for the preview, which applying it repeats.</param>
internal sealed record PasteModel(EditModel Edit, Paste Paste, string? Notice, IFormCollection Sent);

/// <param name="Mapping">A proposed [patients] table, if one was asked for.</param>
internal sealed record StudyModel(string Name, Study Study, Section Content, MappingView? Mapping = null)
{
    /// <summary>The export that was last sent.</summary>
    public HeldUpload? Upload { get; init; }

    /// <summary>The records of this study's trials.</summary>
    public IReadOnlyList<string> Trials { get; init; } = [];

    /// <summary>The design and the trial that were last chosen.</summary>
    public (string? Design, string? Trial) Chosen { get; init; }
}

/// <param name="Study">Null while it has problems.</param>
/// <param name="Notices">Those problems, or else its warnings.</param>
internal sealed record RunModel(string Name, Study? Study, Section Notices, RunState[] Earlier);

/// <param name="Failure">Why it ended, if it failed.</param>
internal sealed record ResultsModel(RunState State, RunResults? Results, string? Failure);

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
