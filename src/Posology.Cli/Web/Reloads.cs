using Microsoft.AspNetCore.Http;

namespace Posology.Cli.Web;

/// <summary>
/// A browser cannot reload, or go back to, a page that is the answer to a form without sending the form again. So such a
/// page is kept, and the browser is sent to fetch it. A program gets its answer at once.
/// </summary>
internal sealed class Reloads
{
    private const string Key = "answer";

    private readonly Recent<Answer> answers = new(most: 50, mostBytes: 50 * UploadLimit.Megabyte);

    public async Task Allow(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (HttpMethods.IsGet(request.Method) && request.Query[Key] is [{ } key])
            await Fetched(key).ExecuteAsync(context);
        else if (HttpMethods.IsPost(request.Method) && request.Headers["Sec-Fetch-Mode"] == "navigate")
            await KeepingAnyPage(context, next);
        else
            await next(context);
    }

    private IResult Fetched(string key) =>
        answers.Find(key) is { } answer
            ? Results.Text(answer.Page, "text/html; charset=utf-8", answer.Status)
            : Results.Redirect("/");

    private async Task KeepingAnyPage(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        var toBrowser = response.Body;
        using var page = new MemoryStream();
        response.Body = page;
        await next(context);
        response.Body = toBrowser;
        if (page.Length == 0)
            return;

        string key = SentForm.NewKey();
        answers.Keep(key, new(page.ToArray(), response.StatusCode), page.Length);
        response.ContentLength = 0;
        response.Redirect($"{context.Request.Path.ToUriComponent()}?{Key}={key}");
    }

    private sealed record Answer(byte[] Page, int Status);
}
