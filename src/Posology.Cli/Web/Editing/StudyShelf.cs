using System.Text.Json;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>The working folder's studies and their drafts. A study's file changes only when it is saved.</summary>
internal sealed class StudyShelf(WorkingFolder folder)
{
    /// <summary>Held while a draft is read, changed and written back.</summary>
    public Lock Editing { get; } = new();

    /// <summary>With any whose file has gone from under unsaved edits.</summary>
    public IEnumerable<string> Names =>
        folder
            .StudyFiles.Union(folder.Drafts.Where(name => StoredDraft(name) is { HasEdits: true }))
            .Order(StringComparer.OrdinalIgnoreCase);

    public OpenStudy Open(string name)
    {
        lock (Editing)
        {
            string? onDisk = File.Exists(folder.StudyPath(name)) ? TomlFile.Read(folder.StudyPath(name)).Text : null;
            var draft = StoredDraft(name) ?? PlainDraft(name, onDisk);
            if (draft is not null && draft.Text == onDisk)
                return new(name, onDisk, draft with { Base = onDisk });
            if (draft is { HasEdits: true })
                return new(name, onDisk, draft);

            // With nothing unsaved the page follows the file, and no undo may bring back what was there before.
            return onDisk is null
                ? throw new InvalidInputException($"there is no study named '{name}' in this folder.")
                : new(name, onDisk, new(onDisk, onDisk));
        }
    }

    /// <summary>The study with its unsaved edits.</summary>
    public string Text(string name) => Open(name).SettledText;

    public Study Load(string name) => StudyFile.Parse(Text(name), $"{name}.toml");

    public OpenStudy Keep(OpenStudy study, Draft draft)
    {
        // This refuses a text that has grown too large to be a study.
        _ = TomlFile.FromText(draft.Text, $"{study.Name}.toml");
        OutputFile.Write(folder.DraftPath(study.Name), JsonSerializer.Serialize(draft));
        File.Delete(folder.PlainDraftPath(study.Name));
        return study with { Draft = draft };
    }

    /// <summary>Makes a valid draft the study file.</summary>
    public void Save(string name)
    {
        lock (Editing)
        {
            var study = Open(name);
            StudyFile.Parse(study.SettledText, $"{name}.toml");
            if (study.Draft.Text == study.OnDisk)
                return;

            string path = folder.StudyPath(name);
            bool isFromWindows =
                study.OnDisk is not null && File.ReadAllText(path).Contains("\r\n", StringComparison.Ordinal);
            string text = isFromWindows
                ? study.Draft.Text.Replace("\n", "\r\n", StringComparison.Ordinal)
                : study.Draft.Text;
            OutputFile.Replace(path, text, "the study that was being edited", file =>
                TomlFile.Read(file).Text == study.OnDisk
            );
            Keep(study, study.Draft.Saved());
        }
    }

    /// <summary>Goes on with the file as it now is, and keeps the edits as a study of their own.</summary>
    public void PreferFile(OpenStudy study)
    {
        string copy = Create($"{study.Name} (page edits)", study.Draft.Text);
        Keep(study, new(study.OnDisk!, study.OnDisk!) { Notice = $"Your edits are now the study '{copy}'." });
    }

    /// <summary>Goes on with the edits, and keeps the file as it now is as a study of its own.</summary>
    public void PreferEdits(OpenStudy study)
    {
        string copy = Create($"{study.Name} (from disk)", study.OnDisk!);
        string notice =
            $"The changed file has been copied to the study '{copy}'. Saving will put your edits in {study.Name}.toml.";
        Keep(study, study.Draft with { Base = study.OnDisk!, Field = null, Notice = notice });
    }

    /// <summary>Writes a new study, with a number after its name if that is taken, and returns the name.</summary>
    public string Create(string name, string text)
    {
        lock (Editing)
        {
            string free = Numbered(name).First(IsFree);
            OutputFile.Create(folder.StudyPath(free), TomlFile.FromText(text, $"{free}.toml").Text);
            ForgetDraft(free);
            return free;
        }
    }

    /// <summary>Its draft and its runs go with it.</summary>
    public void Rename(OpenStudy study, string name)
    {
        if (!IsFree(name))
            throw new InvalidInputException($"there is already a study named '{name}'; choose another name.");
        var runs = folder
            .RunsOf(study.Name)
            .Select(run => (From: run.FullName, To: folder.RunPath(name + run.Name[study.Name.Length..])))
            .ToList();
        if (study.OnDisk is not null)
            File.Move(folder.StudyPath(study.Name), folder.StudyPath(name));
        Keep(study with { Name = name }, study.Draft);
        ForgetDraft(study.Name);
        foreach (var (from, to) in runs.Where(run => !Path.Exists(run.To)))
        {
            Directory.Move(from, to);
            StudyRun.TieToStudy(to, folder.StudyPath(name));
        }
    }

    /// <summary>Moves its file, and any unsaved edits, to a folder where they can still be found. Its runs stay.</summary>
    public void Delete(OpenStudy study)
    {
        if (study.Draft.HasEdits)
            OutputFile.Create(FreeInBin($"{study.Name} (page edits)"), study.Draft.Text);
        if (study.OnDisk is not null)
        {
            string binned = FreeInBin(study.Name);
            Directory.CreateDirectory(Path.GetDirectoryName(binned)!);
            File.Move(folder.StudyPath(study.Name), binned);
        }

        ForgetDraft(study.Name);

        string FreeInBin(string name) => Numbered(name).Select(folder.DeletedPath).First(path => !Path.Exists(path));
    }

    private static IEnumerable<string> Numbered(string name) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? name : $"{name} {number}");

    private bool IsFree(string name) =>
        !Path.Exists(folder.StudyPath(name))
        && !File.Exists(folder.PlainDraftPath(name))
        && StoredDraft(name) is not { HasEdits: true };

    private void ForgetDraft(string name) =>
        Array.ForEach(Array.FindAll([folder.DraftPath(name), folder.PlainDraftPath(name)], File.Exists), File.Delete);

    private Draft? StoredDraft(string name)
    {
        string path = folder.DraftPath(name);
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<Draft>(File.ReadAllBytes(path)) : null;
        }
        catch (JsonException)
        {
            throw new InvalidInputException(
                "this draft is damaged; delete it to go on with the study as it was last saved.",
                path
            );
        }
    }

    /// <summary>Up to version 1.1.0 a draft was the text alone, and had lost the file's comments.</summary>
    private Draft? PlainDraft(string name, string? onDisk)
    {
        string path = folder.PlainDraftPath(name);
        if (!File.Exists(path))
            return null;
        var draft = TomlFile.Read(path);
        bool isFileOlder =
            onDisk is not null && File.GetLastWriteTimeUtc(folder.StudyPath(name)) <= File.GetLastWriteTimeUtc(path);
        if (!isFileOlder)
            return new("", draft.Text);
        try
        {
            bool wasTypedAsText = draft.Text != TomlFile.FromSettings(draft.ToSettings()).Text;
            return new(
                onDisk!,
                wasTypedAsText ? draft.Text : TomlFile.FromText(onDisk!, name).With(draft.ToSettings()).Text
            );
        }
        catch (InvalidInputException)
        {
            return new(onDisk!, draft.Text);
        }
    }
}
