namespace Posology.Cli.Web;

/// <summary>How much a route takes. It is applied while the form is read, before any of it is kept.</summary>
/// <param name="Megabytes">Of its files together.</param>
internal sealed record UploadLimit(int Megabytes)
{
    public const int Megabyte = 1 << 20;

    /// <summary>For a form's fields, which may hold a whole study spelt out in escapes.</summary>
    public const int FieldBytes = 4 * Megabyte;

    public static UploadLimit Usual { get; } = new(FieldBytes / Megabyte);
    public static UploadLimit Study { get; } = new(1);
    public static UploadLimit Export { get; } = new(250);

    public long FileBytes => (long)Megabytes * Megabyte;

    public long RequestBytes => FileBytes + Megabyte;

    public string TooLarge =>
        $"The upload is larger than the limit of {Megabytes} MB. Check that it is right, or use the command line.";
}
