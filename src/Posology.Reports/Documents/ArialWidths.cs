namespace Posology.Reports.Documents;

/// <summary>
/// The widths of Arial's letters, as shares of the font's size. Those outside ASCII are close guesses.
/// </summary>
internal static class ArialWidths
{
    // In thousandths, from the space to the tilde.
    private static readonly int[] Regular = Read(
        """
        278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556
        278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667
        611 722 667 944 667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833
        556 556 556 556 333 500 278 556 500 722 500 500 500 334 260 334 584
        """
    );

    private static readonly int[] Bold = Read(
        """
        278 333 474 556 556 889 722 238 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556
        333 333 584 584 584 611 975 722 722 722 722 667 611 778 722 278 556 722 611 833 722 778 667 778 722 667
        611 722 667 944 667 667 611 333 278 333 584 556 333 556 611 556 611 556 333 611 611 278 278 556 278 889
        611 611 611 611 389 556 333 611 556 778 556 556 500 389 280 389 584
        """
    );

    public static double Of(char letter, bool bold) =>
        letter switch
        {
            >= ' ' and <= '~' => (bold ? Bold : Regular)[letter - ' '] / 1000.0,
            '…' or > '\u2E80' => 1,
            _ => char.IsUpper(letter) ? 0.72 : 0.58,
        };

    private static int[] Read(string widths) =>
        [
            .. widths
                .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                .Select(width => int.Parse(width, null)),
        ];
}
