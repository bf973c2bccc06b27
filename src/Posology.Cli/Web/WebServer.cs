using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>
/// The local web page. It renders on the server from files in its working folder, so a reload loses nothing.
/// </summary>
internal sealed class WebServer : IDisposable
{
    public const int UsualPort = 7274;

    private readonly WebApplication app;
    private readonly Gate gate = new();
    private readonly Jobs jobs = new();

    private WebServer(string root, int port, Action<string> log, bool isBlinded, TimeProvider clock)
    {
        // An empty builder reads no settings file or environment variable, any of which could open another address.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, port);
                kestrel.Limits.MaxRequestBodySize = Uploads.MostDrainedBytes;
            });
        builder.Services.AddRoutingCore();

        app = builder.Build();
        app.Use(gate.Admit);
        app.Use(new Reloads().Allow);
        app.Use((context, next) => Explain(context, next, log));
        app.UseRouting();

        var folder = new WorkingFolder(root);
        app.Use((context, next) => Uploads.Receive(context, next, folder));
        app.MapGet("/app.css", () => Results.Text(Report.Stylesheet + Resources.Text("app.css"), "text/css"));
        foreach (string script in new[] { "app.js", "pending.js", "editor.js", "mapping.js" })
            app.MapGet($"/{script}", () => Results.Text(Resources.Text(script), "text/javascript"));
        app.MapGet("/favicon.ico", Results.NoContent);
        var forms = new DoubleClicks(clock);
        new EnrolRoutes(folder, forms, clock, isBlinded).Map(app);
        if (isBlinded)
        {
            app.MapGet("/", () => Page.Of<EnrolHomePage>(folder));
            return;
        }

        var studies = new StudyShelf(folder);

        // The editor's buttons need not wait for a trial's long upload.
        var buttons = new DoubleClicks(clock);
        new StudyRoutes(folder, studies, jobs, buttons).Map(app);
        new EditRoutes(folder, studies, buttons).Map(app);
        new GuideRoutes(studies, buttons).Map(app);
        new RunRoutes(folder, studies, jobs).Map(app);
        new ResultRoutes(folder, studies, jobs, buttons).Map(app);
        var uploads = new HeldUploads();
        var interviews = new Interviews(uploads);
        interviews.Map(app);
        new AnalysisRoutes(folder, studies, uploads, interviews).Map(app);
        var pages = new TrialPages(folder, studies);
        new StartRoutes(folder, studies, pages, forms).Map(app);
        new TrialRoutes(pages, forms).Map(app);
        new UpdateRoutes(pages, forms, uploads, interviews).Map(app);
        new CommitteeRoutes(studies, pages, forms).Map(app);
    }

    public string Link => $"{app.Urls.First()}/?token={gate.Token}";

    /// <param name="isBlinded">Offer nothing but assigning patients.</param>
    /// <param name="clock">For tests; by default the system's.</param>
    public static WebServer Start(
        string root,
        int? port,
        Action<string> log,
        bool isBlinded = false,
        TimeProvider? clock = null
    )
    {
        var server = new WebServer(root, port ?? UsualPort, log, isBlinded, clock ?? TimeProvider.System);
        try
        {
            server.app.StartAsync().GetAwaiter().GetResult();
            return server;
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            server.Dispose();
            return port is null
                ? Start(root, 0, log, isBlinded, clock)
                : throw new InvalidInputException(
                    $"port {port} is in use or not allowed; choose another, or leave out --port."
                );
        }
    }

    public void Dispose()
    {
        jobs.CancelAll();
        app.StopAsync(new CancellationToken(canceled: true)).GetAwaiter().GetResult();
        app.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static async Task Explain(HttpContext context, RequestDelegate next, Action<string> log)
    {
        try
        {
            await next(context);
        }
        catch (Exception exception)
            when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, problems) = exception switch
            {
                InvalidInputException refusal => (400, refusal.Problems.Select(problem => problem.ToString())),
                // The number of a damaged entry would tell those who enrol how far the trial has got.
                BrokenRecordException when EnrolRoutes.IsBlindedView(context.Request) => (
                    409,
                    ["The record fails verification."]
                ),
                BrokenRecordException broken => (
                    409,
                    [$"The record fails verification: {broken.Message} Restore it from a backup."]
                ),
                BadHttpRequestException { StatusCode: 413 } => (413, [exception.Message]),
                BadHttpRequestException or InvalidDataException => (
                    400,
                    ["The request could not be read. Go back and try again."]
                ),
                IOException or UnauthorizedAccessException => (400, [$"A file could not be used: {exception.Message}"]),
                _ => (500, ["Posology has met a fault of its own. The terminal that started it has the details."]),
            };
            if (status == 500)
                log(exception.ToString());
            var model = new ProblemModel([.. problems], EnrolRoutes.IsBlindedView(context.Request))
            {
                IsRefusal = exception is InvalidInputException or BrokenRecordException or BadHttpRequestException,
            };
            await Page.Of<ProblemPage>(model, status).ExecuteAsync(context);
        }
    }
}
