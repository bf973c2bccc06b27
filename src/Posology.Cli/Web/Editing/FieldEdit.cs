using Microsoft.AspNetCore.Http;
using Posology.Configuration;
using Posology.Files.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>What was typed in one field, with all that the page knew of that field. A program may send less.</summary>
/// <param name="Path">The setting, where the page last saw it; null for the study's whole text.</param>
/// <param name="Typed">The new value.</param>
internal sealed record FieldEdit(string? Path, string Typed)
{
    /// <summary>The name of the design or scenario that it belongs to.</summary>
    public string? Of { get; init; }

    /// <summary>For a cell of the grid, its dose.</summary>
    public string? Dose { get; init; }

    /// <summary>The study's doses, as the page had them.</summary>
    public string? Doses { get; init; }

    /// <summary>The digest of its scenarios, likewise.</summary>
    public string? Scenarios { get; init; }

    /// <summary>The value that the page was showing. For the whole text, its digest.</summary>
    public string? Was { get; init; }

    /// <summary>Tells one stay in a field from the next. What is typed during one stay is one edit.</summary>
    public string? Visit { get; init; }

    /// <summary>What Undo calls it. The study's doses are not to be confused with a design's expansion.doses.</summary>
    public static string ChangeTo(string path)
    {
        string[] keys = path.Split('.');
        string name = keys is ["design" or "scenario", _, _, ..] ? string.Join('.', keys[2..]) : path;
        return $"the change to {name}";
    }

    public static FieldEdit From(HttpRequest request) =>
        new(request.Field("path"), request.Form["value"].ToString())
        {
            Of = request.AsSent("of"),
            Dose = request.Field("dose"),
            Doses = request.Field("doses"),
            Scenarios = request.Field("scenarios"),
            Visit = request.Field("visit"),
            Was = request.Form.TryGetValue("was", out var was) ? was.ToString() : null,
        };

    /// <summary>The same edit, with its design or scenario where it now is.</summary>
    public FieldEdit In(StudyForm form)
    {
        if (Path is null)
            return this;
        string path = form.Locate(Path, Of);
        if (Dose is null && Doses is not null && Doses != form.Doses && ByDose.Concerns(form.Settings, path))
            throw new InvalidInputException(
                "the study's doses have changed, in another tab or on disk; reload the page."
            );

        // A scenario with no name is known only by its place, as each weight's is.
        bool isUnnamed =
            path.Split('.') is ["scenario", var place, ..] && form.Settings.Get($"scenario.{place}.name") is null;
        if ((isUnnamed || path == "calibration.weights") && Scenarios is not null && Scenarios != form.Scenarios)
            throw new InvalidInputException(
                "the study's scenarios have changed, in another tab or on disk; reload the page."
            );
        return this with { Path = path };
    }

    /// <summary>What the field holds, in the form that <see cref="Was"/> has.</summary>
    public string ValueIn(StudyForm form)
    {
        if (Path is null)
            return Digest.Of(form.Text);
        if (Dose is null)
            return TypedValues.Show(form.Settings.Get(Path));
        var grid = GridIn(form);
        return grid.ColumnAt(Path).Cells[grid.RowOf(Dose)];
    }

    /// <param name="form">Of the draft's text.</param>
    public Draft ApplyTo(Draft draft, StudyForm form)
    {
        if (Path is null)
            return draft.With(Typed.ReplaceLineEndings("\n"), "the change to the text", field: Visit ?? "");

        string field = $"{Path} {Dose} {Visit}".TrimEnd();
        var before = draft.IsTypingIn(field) ? new(draft.Before(field)) : form;
        var edited = Dose is null ? before.Edit().With(Path, Typed.Trim()) : before.Edit().WithCells([CellIn(before)]);
        string text = TomlFile.FromText(before.Text, "the study").With(edited.Settings).Text;
        return draft.With(text, ChangeTo(Path), field, edited.Notice);
    }

    private ScenarioGrid GridIn(StudyForm form) => form.RequireGrid(FormLayout.SectionOf(Path));

    private (string, int, object?) CellIn(StudyForm form)
    {
        var grid = GridIn(form);
        var column = grid.ColumnAt(Path);
        return (column.Path, grid.RowOf(Dose), Typed.Trim() is [_, ..] typed ? column.Figure(typed) : null);
    }
}
