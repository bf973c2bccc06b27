using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Posology.Cli.Web;

/// <summary>
/// A double click sends a form twice, and the browser shows only the second answer. So the second copy is not carried
/// out, and gets the answer to the first.
/// </summary>
internal sealed class DoubleClicks(TimeProvider clock)
{
    /// <summary>A copy that comes later than this after the answer was sent on purpose, and is a new request.</summary>
    public static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    private readonly Lock oneAtATime = new();
    private readonly Recent<Answered> answered = new(most: 100);

    /// <summary>Adds the route of a form that must not be carried out twice.</summary>
    /// <param name="pattern">The address, with <c>{name}</c> for any trial, study or run.</param>
    public RouteHandlerBuilder Map(
        IEndpointRouteBuilder routes,
        string pattern,
        Func<string, HttpRequest, IResult> carryOut
    ) =>
        routes.MapPost(pattern, (HttpRequest request) =>
            Once(request, () => carryOut($"{request.RouteValues["name"]}", request))
        );

    private IResult Once(HttpRequest request, Func<IResult> carryOut)
    {
        // This field is new each time that a form is shown, so only copies of one showing can match.
        if (request.Field("once") is null)
            return carryOut();

        long arrived = clock.GetTimestamp();
        var fields = request.Form.SelectMany(field => new[] { field.Key, field.Value.ToString() });
        string sent = Digest.Of([request.Path, Digest.OfFiles(request), .. fields]);
        lock (oneAtATime)
        {
            if (answered.Find(sent) is { } first && clock.GetElapsedTime(first.Time, arrived) < Window)
                return first.Answer;
            var answer = carryOut();
            answered.Keep(sent, new(answer, clock.GetTimestamp()));
            return answer;
        }
    }

    private sealed record Answered(IResult Answer, long Time);
}
