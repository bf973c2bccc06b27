using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Cli.Web.Pages;

/// <summary>All that the blinded page is made from. Nothing here leads to a count, an outcome or another patient's dose.</summary>
/// <param name="HasHome">Whether the page may link to the home page.</param>
internal sealed record EnrolModel(string Name, string Title, BlindedStatus Status, EnrolReply Reply, bool HasHome);

/// <summary>What came of the blinded page's form.</summary>
internal sealed record EnrolReply
{
    public static EnrolReply None { get; } = new();

    public BlindedAssignment? Assignment { get; init; }

    /// <summary>When the assignment was given, as a timestamp of the server's clock.</summary>
    public long Time { get; init; }

    /// <summary>Whether there was an assignment, which may no longer be shown.</summary>
    public bool IsOutOfDate { get; init; }

    public InvalidInputException? Refusal { get; init; }

    /// <summary>The form that was refused.</summary>
    public SentForm Sent { get; init; } = SentForm.None;
}
