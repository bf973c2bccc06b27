using Microsoft.AspNetCore.Http;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web.Pages;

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

internal sealed record TrialModel(string Name, TrialHistory History, Section Notices, string? Mapping = null)
{
    /// <summary>Where the trial would stand after an entry that has not been recorded.</summary>
    public TrialHistory? Preview { get; init; }

    /// <summary>The form that was previewed or refused, as it was filled in.</summary>
    public (string Name, IFormCollection Fields) Sent { get; init; } = ("", FormCollection.Empty);

    /// <summary>The upload that was sent with it.</summary>
    public HeldUpload? Upload { get; init; }

    /// <summary>The studies that could amend the trial.</summary>
    public IReadOnlyList<string> Studies { get; init; } = [];

    public string Typed(string form, string field, string usual = "") =>
        Sent.Name == form ? Sent.Fields[field].ToString() : usual;

    public string Author(string form) => Typed(form, "author", History.LastEntry.Author);
}
