using Posology.Cli.Web;
using Posology.Files.Records;
using Posology.Tests.Records;

namespace Posology.Tests.Web;

/// <summary>A test of a live trial's pages over plain HTTP, which needs no browser.</summary>
public abstract class PageTest : RecordTest, IAsyncLifetime
{
    protected const string TrialAddress = "/trial/study.trial";
    protected const string ByChair = "author=Dr Chair";
    protected const string Boin = "kind = \"boin\"";

    private readonly StoppedClock clock = new();
    private WebServer? server;

    protected HttpClient Client { get; private set; } = new();

    protected int Entries => Record.Read().Log.Count;

    public async ValueTask InitializeAsync()
    {
        server = WebServer.Start(Folder, 0, Assert.Fail, clock: clock);
        Client.Dispose();
        Client = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = new(server.Link) };
        await Open(server.Link);
    }

    public ValueTask DisposeAsync()
    {
        Client.Dispose();
        server?.Dispose();
        Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    /// <summary>Stops the server, and starts another on the same folder.</summary>
    protected ValueTask Restart()
    {
        server?.Dispose();
        return InitializeAsync();
    }

    protected void Wait(TimeSpan time) => clock.Now += time;

    private protected Task<Tab> Open(string address = TrialAddress) => Tab.Open(Client, address);

    /// <summary>Sends a form as a program does, with no hidden field.</summary>
    private protected async Task<Tab> Post(string address, params string[] fields)
    {
        using var form = new FormUrlEncodedContent(
            fields.Select(field => field.Split('=', 2)).ToDictionary(field => field[0], field => field[1])
        );
        return await Tab.Of(Client, await Client.PostAsync(address, form, Token));
    }

    /// <summary>A late pair of toxicities holds level 2 and above.</summary>
    private protected TrialHistory BeginAndHold()
    {
        Begin(Boin);
        UpdateEach("1NNN 2NNN 3?");
        var history = Update("1NNN 2TTN 3?", "Late toxicities");
        Assert.True(history.Status.IsHeld);
        return history;
    }

    private sealed class StoppedClock : TimeProvider
    {
        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;
    }
}
