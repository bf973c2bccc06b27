using System.Text.RegularExpressions;
using Posology.Configuration;

namespace Posology.Files.Patients.Cells;

/// <summary>REDCap exports a checkbox that is not ticked as 0 or Unchecked, even on a form that nobody has opened.</summary>
internal static partial class Checkboxes
{
    private static readonly CodeList Unticked = CodeList.Of("0", "unchecked");

    public static bool IsUnticked(TableCell cell) => IsUnticked(cell.Column, cell.Text);

    public static bool IsUnticked(string column, string value) =>
        value.Equals("unchecked", StringComparison.OrdinalIgnoreCase)
        || (Unticked.Has(value) && Heading().IsMatch(column));

    [GeneratedRegex(@"___\w+$|\(choice=", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();
}
