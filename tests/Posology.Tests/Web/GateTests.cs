using System.Net;
using System.Net.NetworkInformation;
using Posology.Cli.Web;

namespace Posology.Tests.Web;

public sealed class GateTests : Scratch
{
    [Fact]
    public async Task OnlyThePrintedLinkFromThePageItselfGetsIn()
    {
        using var server = WebServer.Start(Folder, 0, Assert.Fail);
        var link = new Uri(server.Link);
        Assert.All(
            IPGlobalProperties
                .GetIPGlobalProperties()
                .GetActiveTcpListeners()
                .Where(listener => listener.Port == link.Port),
            listener => Assert.Equal(IPAddress.Loopback, listener.Address)
        );

        using var browser = Client(server);
        Assert.Equal(HttpStatusCode.Forbidden, await Send(browser, "/"));
        Assert.Equal(HttpStatusCode.Forbidden, await Send(browser, "/app.js?token=wrong"));
        Assert.Equal(HttpStatusCode.OK, await Send(browser, server.Link));
        Assert.Equal(HttpStatusCode.OK, await Send(browser, "/app.js"));
        Assert.Equal(
            HttpStatusCode.Forbidden,
            await Send(browser, server.Link, header: ("Host", $"elsewhere.test:{link.Port}"))
        );
        foreach (string origin in new[] { "http://elsewhere.test", "null", $"http://127.0.0.1:{link.Port + 1}" })
            Assert.Equal(
                HttpStatusCode.Forbidden,
                await Send(browser, "/new", Form(("template", "starter")), ("Origin", origin))
            );
        Assert.Empty(Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public async Task AForwardedPortIsLetInWithTheToken()
    {
        using var server = WebServer.Start(Folder, 0, Assert.Fail);
        using var browser = Client(server);
        var tunnel = ("Host", "localhost:9000");
        Assert.Equal(HttpStatusCode.Forbidden, await Send(browser, "/", header: tunnel));
        Assert.Equal(HttpStatusCode.OK, await Send(browser, server.Link, header: tunnel));
        Assert.Equal(HttpStatusCode.OK, await Send(browser, "/app.js", header: tunnel));
    }

    [Fact]
    public async Task NoRequestReachesAFileOutsideTheFolder()
    {
        string inside = Directory.CreateDirectory(At("inside")).FullName;
        Write("secret.toml", StudyText());
        File.WriteAllText(Path.Combine(inside, "own.toml"), StudyText());
        using var server = WebServer.Start(inside, 0, Assert.Fail);
        using var browser = Client(server);
        await Send(browser, server.Link);
        Assert.Equal(HttpStatusCode.OK, await Send(browser, "/study/own/download"));
        foreach (
            string path in new[]
            {
                "/study/..%2Fsecret/download",
                "/study/..%5Csecret",
                "/results/..%2F../doses.csv",
                "/trial/..%2Fa.trial",
                $"/study/{Uri.EscapeDataString(At("secret"))}",
            }
        )
            Assert.Equal(HttpStatusCode.BadRequest, await Send(browser, path));
        Assert.Equal(
            HttpStatusCode.BadRequest,
            await Send(browser, "/new", Form(("template", "starter"), ("name", "../escaped")))
        );
        Assert.Equal(
            HttpStatusCode.BadRequest,
            await Send(browser, "/study/own/trial", Form(("record", "../escaped")))
        );

        // Making a link needs a privilege on Windows.
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(Path.Combine(inside, "linked.toml"), At("secret.toml"));
            Directory.CreateSymbolicLink(Path.Combine(inside, "results"), Folder);
            Assert.Equal(HttpStatusCode.BadRequest, await Send(browser, "/study/linked/download"));
            Assert.Equal(
                HttpStatusCode.BadRequest,
                await Send(browser, "/study/own/run", Form(("design", "demo"), ("trials", "1")))
            );
        }

        Assert.Equal(
            ["inside", "secret.toml"],
            Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public async Task AnOversizedUploadIsRefusedClearly()
    {
        Write("own.toml", StudyText());
        using var server = WebServer.Start(Folder, 0, Assert.Fail);
        using var browser = Client(server);
        await Send(browser, server.Link);
        using var upload = new MultipartFormDataContent
        {
            { new ByteArrayContent(new byte[UploadLimit.Export.FileBytes + (2 << 20)]), "file", "big.csv" },
        };
        using var response = await browser.PostAsync("/study/own/analyse", upload, Token);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
        Assert.Contains("limit of 250 MB", await response.Content.ReadAsStringAsync(Token), StringComparison.Ordinal);
    }

    private static HttpClient Client(WebServer server) =>
        new(new HttpClientHandler { UseProxy = false }) { BaseAddress = new(server.Link) };

    private static FormUrlEncodedContent Form(params (string Name, string Value)[] fields) =>
        new(fields.Select(field => KeyValuePair.Create(field.Name, field.Value)));

    private static async Task<HttpStatusCode> Send(
        HttpClient browser,
        string path,
        HttpContent? form = null,
        (string Name, string Value)? header = null
    )
    {
        using var request = new HttpRequestMessage(form is null ? HttpMethod.Get : HttpMethod.Post, path)
        {
            Content = form,
        };
        if (header is var (name, value))
            request.Headers.Add(name, value);
        using var response = await browser.SendAsync(request, Token);
        return response.StatusCode;
    }
}
