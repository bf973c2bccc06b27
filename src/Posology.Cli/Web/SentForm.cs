using Microsoft.AspNetCore.Http;
using Posology.Configuration;

namespace Posology.Cli.Web;

/// <summary>A form as it was filled in, without its files. A preview or a refusal shows it again.</summary>
/// <param name="Name">Which of its page's forms it is.</param>
internal sealed record SentForm(string Name, IReadOnlyDictionary<string, string> Fields)
{
    public static SentForm None { get; } = new("", new Dictionary<string, string>());

    public static SentForm Of(string name, HttpRequest request) =>
        new(name, request.Form.ToDictionary(field => field.Key, field => field.Value.ToString()));

    public static string NewKey() => $"{Guid.NewGuid():N}";

    /// <summary>The key that the page gave the form; null if a program sent it with none.</summary>
    public static string? KeyOf(HttpRequest request) =>
        Guid.TryParse(request.Field("form"), out var key) ? $"{key:N}" : null;

    /// <summary>
    /// Who signs the entry. With no name the record takes the server's login name, which only a program may rely on.
    /// </summary>
    public static string? AuthorOf(HttpRequest request) =>
        request.Field("author") is null && KeyOf(request) is not null
            ? throw new InvalidInputException("give your name, which the record keeps.")
            : request.Field("author");

    /// <summary>What a field held, if this is the form that was sent.</summary>
    public string Typed(string form, string field, string usual = "") =>
        Name == form ? Fields.GetValueOrDefault(field, "") : usual;

    public string Key(string form) => Typed(form, "form") is { Length: > 0 } key ? key : NewKey();
}
