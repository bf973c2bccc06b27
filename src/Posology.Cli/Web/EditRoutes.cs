using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>The editor: its pages, what is typed or pasted in them, and their buttons.</summary>
internal sealed class EditRoutes(WorkingFolder folder, StudyShelf studies, DoubleClicks forms)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}", Show);
        routes.MapGet("/study/{name}/quick", Quick);
        routes.MapPost("/study/{name}/set", Set);
        routes.MapPost("/study/{name}/paste", PreviewPaste);
        forms.Map(routes, "/study/{name}/act", Act);
    }

    private static IResult Refused(InvalidInputException refusal) =>
        Results.Json(new { Refusal = refusal.Problems[0].Message }, statusCode: StatusCodes.Status400BadRequest);

    private static Paste PasteIn(StudyForm form, string section, HttpRequest request)
    {
        var grid = form.RequireGrid(section);
        int column = Array.IndexOf(grid.Columns, grid.ColumnAt($"{section}.{request.Field("column")}"));
        return new(request.Form["text"].ToString(), grid, form.InForce, (grid.RowOf(request.Field("dose")), column));
    }

    private static Edited Pasted(StudyForm form, Paste paste) =>
        form.Edit().WithCells(paste.Cells.Select(cell => (cell.Column.Path, cell.Row, (object?)cell.Value)));

    private static Edited InMeasure(StudyForm form, string section, string? key)
    {
        var column = form.RequireGrid(section).ColumnAt($"{section}.{key}");
        if (column.Implied.Length == 0 || column.Implied.Contains(""))
            throw new InvalidInputException(
                "that measure cannot be worked out at every dose yet; mend the study's problems, or empty the other measure's cells."
            );
        return form.Edit()
            .WithCells(column.Implied.Select((figure, row) => (column.Path, row, (object?)TypedValues.Number(figure))));
    }

    private IResult Show(string name, string? section, string? of)
    {
        var study = studies.Open(name);
        var form = new StudyForm(study.Draft.Text);
        string? found = section is null ? null : form.Find(section, of);
        return Page.Of<EditPage>(ModelOf(study, form, form.Has(found) ? found! : form.Sections[0].Key));
    }

    private EditModel ModelOf(OpenStudy study, StudyForm form, string section) => new(study, form, section, folder.Key);

    private IResult Quick(string name, string? section, string? of, CancellationToken cancellation)
    {
        var study = studies.Open(name);
        var form = new StudyForm(study.Draft.Text);
        if (form.Problems.Count > 0)
            return Results.NoContent();
        int design = FormLayout.IndexIn("design", form.Find(section ?? "", of)) ?? 0;
        return Results.Text(
            StudyReport.QuickSimulation(StudyFile.Parse(form.Text), design, cancellation).ToHtml(),
            "text/html"
        );
    }

    private IResult Set(string name, HttpRequest request)
    {
        try
        {
            lock (studies.Editing)
                return Apply(studies.Open(name), FieldEdit.From(request));
        }
        catch (InvalidInputException refusal)
        {
            return Refused(refusal);
        }
    }

    private IResult Apply(OpenStudy study, FieldEdit sent)
    {
        var before = new StudyForm(study.Draft.Text);
        var edit = sent.In(before);
        var draft = edit.ApplyTo(study.Draft, before);
        var after = new StudyForm(draft.Text);

        // Someone else has changed this very field, so the page must ask whose value is to stand.
        string theirs = edit.ValueIn(before);
        if (edit.Was is { } was && was != theirs && theirs != edit.ValueIn(after))
            return Results.Json(new { Theirs = theirs }, statusCode: StatusCodes.Status409Conflict);

        var model = ModelOf(studies.Keep(study, draft), after, FormLayout.SectionOf(edit.Path));
        return Results.Json(
            new
            {
                model.Section,
                Of = after.NameIn(model.Section),
                Title = after.TitleOf(model.Section),
                Query = after.QueryFor(model.Section),
                Value = edit.ValueIn(after),
                after.Doses,
                after.Scenarios,
                model.Study.Seen,
                model.Study.Status,
                Undo = draft.Earlier.LastOrDefault()?.Change,
                Fields = after
                    .Fields(model.Section)
                    .ToDictionary(
                        field => field.Setting.Path,
                        field => new
                        {
                            field.Problem,
                            field.Default,
                            field.Value,
                        }
                    ),
                Elsewhere = Rendering.Of<OtherProblems>(model),
                Curves = after.Summary(model.Section)?.ToHtml(),
                Grid = after.Grid(model.Section)?.Columns,
            }
        );
    }

    private IResult PreviewPaste(string name, HttpRequest request)
    {
        try
        {
            var study = studies.Open(name);
            var form = new StudyForm(study.Draft.Text);
            string section = form.Locate(request.Field("section") ?? "", request.AsSent("of"));
            var paste = PasteIn(form, section, request);
            var model = new PasteModel(ModelOf(study, form, section), paste, Pasted(form, paste).Notice, request.Form);
            return Results.Json(new { Preview = Rendering.Of<PastePreview>(model) });
        }
        catch (InvalidInputException refusal)
        {
            return Refused(refusal);
        }
    }

    private IResult Act(string name, HttpRequest request)
    {
        lock (studies.Editing)
        {
            var study = studies.Open(name);
            var form = new StudyForm(study.Draft.Text);
            string section = request.Field("section") ?? FormLayout.Basics;
            string action = request.Field("do") ?? "";

            // A scenario or design is added to the study as it stands. Every other button acts on what the page showed.
            if (action is "design" or "scenario")
            {
                var added = Change(study, new(NamedItems.Adding(form.Settings, action)), $"the new {action}");
                return Results.Redirect(
                    Page.Study(name, added.QueryFor($"{action}.{NamedItems.Of(form.Settings, action).Length}"))
                );
            }

            if (action != "save")
                study.RefuseIfChangedSince(request.Field("seen"));
            string? found = form.Find(section, request.AsSent("of"));
            CarryOut(action, study, form, () => form.Locate(section, request.AsSent("of")), request);
            bool isStillThere = action != "remove" && found is not null && form.Has(found);
            return Results.Redirect(Page.Study(name, isStillThere ? form.QueryFor(found!) : ""));
        }
    }

    private void CarryOut(string action, OpenStudy study, StudyForm form, Func<string> section, HttpRequest request)
    {
        var draft = study.Draft;
        switch (action)
        {
            case "save":
                studies.Save(study.Name);
                break;
            case "discard" when study is { OnDisk: { } saved, HasClash: false }:
                studies.Keep(study, draft.With(saved, "the discarding of the edits"));
                break;
            // With its last edit undone the draft gives way to the file, so there would be no Redo.
            case "undo" when study.HasClash && !draft.Undone().HasEdits:
                studies.PreferFile(study);
                break;
            case "undo":
                studies.Keep(study, draft.Undone());
                break;
            case "redo":
                studies.Keep(study, draft.Redone());
                break;
            case "prefer-file" or "discard" when study.HasClash:
                studies.PreferFile(study);
                break;
            case "prefer-edits" when study.HasClash:
                studies.PreferEdits(study);
                break;
            case "remove" when section().Split('.') is [var list, _] && form.NameIn(section()) is { } item:
                Change(
                    study,
                    new(NamedItems.Removing(form.Settings, list, FormLayout.IndexIn(list, section())!.Value)),
                    $"the removal of {item}"
                );
                break;
            case "relabel" when Relabelling.Of(draft) is { } relabelled:
                Change(study, relabelled.Edited, "the relabelling of the doses");
                break;
            case "measure":
                Change(study, InMeasure(form, section(), request.Field("column")), "the change of measure");
                break;
            case "paste":
                Change(study, Pasted(form, PasteIn(form, section(), request)), "the paste");
                break;
        }
    }

    private StudyForm Change(OpenStudy study, Edited edited, string change)
    {
        string text = TomlFile.FromText(study.Draft.Text, "the study").With(edited.Settings).Text;
        studies.Keep(study, study.Draft.With(text, change, notice: edited.Notice));
        return new(text);
    }
}
