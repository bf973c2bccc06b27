using Microsoft.AspNetCore.Http;

namespace Posology.Cli.Web;

/// <summary>
/// Keeps the reply to each form, and sends the browser to fetch it. Back and reload then fetch it again, and never
/// send the form again. A form keeps its key through previews and refusals, so they all lead to its latest reply.
/// </summary>
internal sealed class Replies<T>
    where T : class
{
    private readonly Recent<T> replies = new(most: 200);

    /// <summary>The reply that a page's address asks for; null if it asks for none, or for one no longer kept.</summary>
    /// <param name="page">The page's address.</param>
    public T? Find(string page, string? key) => replies.Find(Address(page, key));

    /// <param name="page">The address of the page that shows the reply.</param>
    public IResult Redirect(string page, HttpRequest request, T reply)
    {
        string address = Address(page, SentForm.KeyOf(request) ?? SentForm.NewKey());
        replies.Keep(address, reply);
        return Results.Redirect(address);
    }

    private static string Address(string page, string? key) => $"{page}?form={key}";
}
