using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>A study's draft beside its file.</summary>
/// <param name="OnDisk">The file's text now; null if it has gone.</param>
internal sealed record OpenStudy(string Name, string? OnDisk, Draft Draft)
{
    /// <summary>Whether the file has changed under unsaved edits, so that the user must choose between them.</summary>
    public bool HasClash => OnDisk is not null && OnDisk != Draft.Base;

    /// <summary>A form carries this, to say which study it was made from.</summary>
    public string Seen => Digest.Of(Draft.Text, OnDisk ?? "");

    public string Status => Draft.HasEdits ? "Edits are kept as a draft" : "Saved";

    /// <summary>The text with its edits, unless those would hide a change to the file.</summary>
    public string SettledText =>
        HasClash
            ? throw new InvalidInputException(
                $"{Name}.toml has changed on disk, and this page has unsaved edits to it; open Edit, and choose which to go on with."
            )
            : Draft.Text;

    /// <param name="seen">Null if a program sent the form.</param>
    public void RefuseIfChangedSince(string? seen)
    {
        if (seen is not null && seen != Seen)
            throw new InvalidInputException(
                "the study has been changed since this page was shown, in another tab or on disk; look at it again, and then decide."
            );
    }
}
