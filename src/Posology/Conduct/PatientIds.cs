namespace Posology.Conduct;

/// <summary>How patients' identifiers are compared.</summary>
internal static class PatientIds
{
    public static StringComparer Comparer => StringComparer.OrdinalIgnoreCase;

    /// <summary>An identifier as a spreadsheet might leave it, with no leading zeros in any of its numbers.</summary>
    public static string WithoutZeros(string id) =>
        string.Concat(id.Where((letter, index) => letter != '0' || !IsLeadingZero(id, index)));

    private static bool IsLeadingZero(string id, int index)
    {
        bool digitFollows = index + 1 < id.Length && char.IsAsciiDigit(id[index + 1]);
        var before = id.AsSpan(0, index).TrimEnd('0');
        return digitFollows && (before.IsEmpty || !char.IsAsciiDigit(before[^1]));
    }
}
