using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>A run's page: its progress, its results and their downloads.</summary>
internal sealed class ResultRoutes(WorkingFolder folder, StudyShelf studies, Jobs jobs, DoubleClicks forms)
{
    private readonly Lock reporting = new();
    private readonly ConcurrentDictionary<string, string> reportProgress = [];

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/results/{run}", Show);
        routes.MapGet("/results/{run}/progress", Progress);
        routes.MapGet("/results/{run}/report-progress", (string run) =>
            Results.Json(new { Words = reportProgress.GetValueOrDefault(run) })
        );
        routes.MapPost("/results/{run}/cancel", Cancel);
        routes.MapPost("/results/{run}/resume", Resume);
        forms.Map(routes, "/results/{name}/adopt", (run, _) => Adopt(run));
        routes.MapGet("/results/{run}/{file}", Download);
    }

    private IResult Show(string run)
    {
        var state = RunState.Of(run, folder, studies, jobs);
        string? failure = jobs.Named(run)?.Task.Exception?.InnerException?.Message;
        if (state is null)
        {
            var missing = new ProblemModel(
                [failure ?? "There is no such run. Its folder may have been deleted."],
                IsBlinded: false
            );
            return Page.Of<ProblemPage>(missing, StatusCodes.Status404NotFound);
        }

        var results = state.Stage is RunStage.Finished or RunStage.Damaged
            ? RunResults.Read(folder.RunPath(run))
            : null;
        return Page.Of<ResultsPage>(new ResultsModel(state, results, failure));
    }

    private IResult Progress(string run)
    {
        if (jobs.Named(run) is not { Task.IsCompleted: false } job)
            return Results.Json(new { Running = false });
        return Results.Json(
            new
            {
                Running = true,
                job.Pass,
                job.Share,
                Words = job.Describe(),
            }
        );
    }

    private IResult Cancel(string run)
    {
        jobs.Named(run)?.Stop();
        return Results.Redirect(Page.Results(run));
    }

    // It goes on with the study as it was, which its checkpoint holds.
    private IResult Resume(string run)
    {
        string path = folder.RunPath(run);
        if (StudyRun.UnfinishedIn(path) is { } stopped)
            jobs.Start(run, monitor => stopped.Run(path, monitor));
        return Results.Redirect(Page.Results(run));
    }

    private IResult Adopt(string run)
    {
        string study = studies.Create($"{WorkingFolder.StudyOf(run)} calibrated", Calibrated(run));
        return Results.Redirect(Page.Study(study));
    }

    private string Calibrated(string run) =>
        TomlFile.Read(Path.Combine(folder.RunPath(run), RunResults.CalibratedFileName)).Text;

    private IResult Download(string run, string file, CancellationToken cancellation)
    {
        if (Page.Report(file, () => ReportOf(run, cancellation)) is { } report)
            return report;
        var results = RunResults.Read(folder.RunPath(run));
        if (file == RunResults.CalibratedFileName)
            return Results.File(Encoding.UTF8.GetBytes(Calibrated(run)), "application/toml", file);
        return results.CsvFiles().TryGetValue(file, out string? table)
            ? Results.File(Encoding.UTF8.GetBytes(table), "text/csv", file)
            : Results.NotFound();
    }

    // One at a time, so that a second download finds the trials that the first has simulated.
    private Report ReportOf(string run, CancellationToken cancellation)
    {
        var timeLeft = new TimeLeft();
        var monitor = new RunMonitor
        {
            Progress = (pass, share) => reportProgress[run] = timeLeft.Describe(pass, share),
            Cancellation = cancellation,
        };
        lock (reporting)
        {
            try
            {
                return SimulationReport.OfFolder(folder.RunPath(run), monitor: monitor);
            }
            finally
            {
                reportProgress.TryRemove(run, out _);
            }
        }
    }
}
