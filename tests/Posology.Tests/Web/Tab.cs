using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace Posology.Tests.Web;

/// <summary>
/// A page as a browser's tab holds it, over plain HTTP. Its forms can be sent long after it was fetched, and twice.
/// </summary>
internal sealed partial class Tab(HttpClient client, Uri address, HttpStatusCode status, string html)
{
    /// <summary>What the address bar shows, and so what Back and reload fetch.</summary>
    public Uri Address => address;

    public HttpStatusCode Status => status;

    public string Html => html;

    public string Text => TextOf(html);

    /// <summary>What the page says of the form that was sent.</summary>
    public string Notices => TextOf(NoticesPart().Match(html).Value);

    public IEnumerable<string> Links => Tags(html, "a").Select(link => link["href"]);

    public static async Task<Tab> Open(HttpClient client, string address) =>
        await Of(client, await client.GetAsync(address, Token));

    public static async Task<Tab> Of(HttpClient client, HttpResponseMessage response)
    {
        using (response)
            return new(
                client,
                response.RequestMessage!.RequestUri!,
                response.StatusCode,
                await response.Content.ReadAsStringAsync(Token)
            );
    }

    public Task<Tab> Reload() => Open(client, address.ToString());

    /// <summary>What the form would send if nothing were typed.</summary>
    /// <param name="form">The last part of the address that it posts to.</param>
    public Dictionary<string, string> Fields(string form)
    {
        string inside = Form(form).Value;
        var fields = Tags(inside, "input")
            .Where(input => input.GetValueOrDefault("type") != "file")
            .Where(input => input.GetValueOrDefault("type") != "checkbox" || input.ContainsKey("checked"))
            .ToDictionary(
                input => input["name"],
                input => input.GetValueOrDefault("value", input.ContainsKey("checked") ? "on" : "")
            );
        foreach (Match select in Select().Matches(inside))
        {
            var options = Tags(select.Value, "option");
            var chosen = options.Find(option => option.ContainsKey("selected")) ?? options[0];
            fields[select.Groups[1].Value] = chosen.GetValueOrDefault("value", "");
        }

        foreach (Match area in TextArea().Matches(inside))
            fields[area.Groups[1].Value] = WebUtility.HtmlDecode(area.Groups[2].Value);
        return fields;
    }

    /// <summary>Fills in a form and sends it. This tab stays as it was.</summary>
    /// <param name="typed">Such as "do=record". The field "file" is given a file's text.</param>
    public async Task<Tab> Send(string form, params string[] typed)
    {
        var fields = Fields(form);
        foreach (string[] field in typed.Select(field => field.Split('=', 2)))
            fields[field[0]] = field[1];

        using MultipartFormDataContent content = [];
        foreach (var (name, value) in fields)
        {
            if (name == "file")
                content.Add(new ByteArrayContent(Encoding.UTF8.GetBytes(value)), name, "export.csv");
            else
                content.Add(new StringContent(value), name);
        }

        var response = await client.PostAsync(Tags(Form(form).Value, "form")[0]["action"], content, Token);

        // Back gives the browser's error page for any page that is the answer to a POST.
        Assert.Equal(HttpMethod.Get, response.RequestMessage!.Method);
        return await Of(client, response);
    }

    public void Says(params string[] words) =>
        Assert.All(words, word =>
            Assert.True(Notices.Contains(word, StringComparison.Ordinal), $"'{word}' is not in: {Notices}")
        );

    private static string TextOf(string html) => WebUtility.HtmlDecode(AnyTag().Replace(html, " "));

    private static List<Dictionary<string, string>> Tags(string html, string name) =>
        [
            .. AnyTag()
                .Matches(html)
                .Where(tag => tag.Value.StartsWith($"<{name} ", StringComparison.Ordinal))
                .Select(tag =>
                    Attribute()
                        .Matches(tag.Value)
                        .ToDictionary(pair => pair.Groups[1].Value, pair => WebUtility.HtmlDecode(pair.Groups[2].Value))
                ),
        ];

    private Match Form(string name) =>
        WholeForm()
            .Matches(html)
            .Single(form => Tags(form.Value, "form")[0]["action"].EndsWith($"/{name}", StringComparison.Ordinal));

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex AnyTag();

    [GeneratedRegex(@" ([\w-]+)(?:=""([^""]*)"")?")]
    private static partial Regex Attribute();

    [GeneratedRegex("<form .*?</form>", RegexOptions.Singleline)]
    private static partial Regex WholeForm();

    [GeneratedRegex(@"<select name=""([^""]*)"".*?</select>", RegexOptions.Singleline)]
    private static partial Regex Select();

    [GeneratedRegex(@"<textarea name=""([^""]*)""[^>]*>(.*?)</textarea>", RegexOptions.Singleline)]
    private static partial Regex TextArea();

    [GeneratedRegex(@"<div id=""notices"".*?(?=<h2|<form|<div id=""decision"")", RegexOptions.Singleline)]
    private static partial Regex NoticesPart();
}
