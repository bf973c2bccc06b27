using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Posology.Cli.Web;

/// <summary>Lets in only the browser that opened the printed link, and only from the page itself.</summary>
internal sealed class Gate
{
    public string Token { get; } = RandomNumberGenerator.GetHexString(48, lowercase: true);

    public Task Admit(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; "
            + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";

        // Another site can point its own name at this address, or post to it from its own pages.
        // Any port will do, since a tunnel to a cluster's node may have another at the browser's end.
        if (request.Host.Host is not ("127.0.0.1" or "localhost" or "[::1]"))
            return Refuse(context, "This page answers only at 127.0.0.1 or localhost.");
        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
            return Refuse(context, "Requests from other sites are refused.");

        // Cookies ignore ports, so each server has a name of its own.
        string cookie = $"posology-{request.Host.Port ?? 80}";
        if (IsToken(request.Query["token"]))
        {
            context.Response.Cookies.Append(cookie, Token, new() { HttpOnly = true, SameSite = SameSiteMode.Strict });
            return next(context);
        }

        return IsToken(request.Cookies[cookie])
            ? next(context)
            : Refuse(context, "Open the whole link that posology serve printed. It changes each time.");
    }

    private static Task Refuse(HttpContext context, string why) =>
        Results.Text(why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);

    private bool IsToken(string? given) =>
        given is not null
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(Token));
}
