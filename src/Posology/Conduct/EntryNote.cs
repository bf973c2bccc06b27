namespace Posology.Conduct;

/// <summary>Something that an entry did which its author may not expect.</summary>
internal sealed record EntryNote(string Text, AlertRank Rank)
{
    public static implicit operator EntryNote(string text) => new(text, AlertRank.Know);
}
