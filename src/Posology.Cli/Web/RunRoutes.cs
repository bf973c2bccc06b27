using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Simulating and calibrating, their results, and stepping through one trial.</summary>
internal sealed class RunRoutes(WorkingFolder folder, Jobs jobs)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/run", (string name) =>
            Page.Of<RunPage>(new RunModel(name, folder.Load(name), [.. folder.RunsOf(name).Select(Describe)]))
        );
        routes.MapPost("/study/{name}/run", Start);
        routes.MapGet("/study/{name}/trace", Trace);
        routes.MapGet("/results/{run}", (string run) =>
            Page.Of<ResultsPage>(
                new ResultsModel(run, jobs.Named(run), IsFinished(run) ? RunResults.Read(folder.RunPath(run)) : null)
            )
        );
        routes.MapGet("/results/{run}/progress", (string run) => jobs.Named(run) is { Task.IsCompleted: false } job
                ? Results.Json(
                    new
                    {
                        Running = true,
                        job.Pass,
                        job.Share,
                        Words = job.Describe(),
                    }
                )
                : Results.Json(new { Running = false }));
        routes.MapPost("/results/{run}/cancel", (string run) =>
        {
            jobs.Named(run)?.Stop();
            return Results.Redirect(Page.Results(run));
        });
        routes.MapPost("/results/{run}/adopt", (string run) =>
            Results.Redirect(
                Page.Study(
                    folder.Create(
                        $"{WorkingFolder.StudyOf(run)} calibrated",
                        StudyFile.ReadText(Path.Combine(folder.RunPath(run), Runner.CalibratedName))
                    )
                )
            )
        );
        routes.MapGet("/results/{run}/{file}", Download);
    }

    private static long? Whole(string? text, string what) =>
        text is null ? null
        : long.TryParse(text, CultureInfo.InvariantCulture, out long number) ? number
        : throw new InvalidInputException($"{what} must be a whole number.");

    private bool IsFinished(string run) =>
        jobs.Named(run) is not { Task.IsCompleted: false }
        && File.Exists(Path.Combine(folder.RunPath(run), RunResults.FileName));

    private (string Name, string Description) Describe(DirectoryInfo run) =>
        (
            run.Name,
            $"{run.LastWriteTime:yyyy-MM-dd HH:mm}, "
                + (
                    jobs.Named(run.Name) is { Task.IsCompleted: false } ? "running"
                    : !IsFinished(run.Name) ? "stopped part way"
                    : File.Exists(Path.Combine(run.FullName, "candidates.csv")) ? "calibration"
                    : "simulation"
                )
        );

    private IResult Start(string name, HttpRequest request)
    {
        var kind = request.Field("do") == "calibrate" ? RunKind.Calibrate : RunKind.Simulate;
        string[] designs = [.. request.Form["design"].OfType<string>()];
        if (designs.Length == 0)
            throw new InvalidInputException("tick at least one design.");
        var plan = new SimulationPlan(
            folder.Save(name),
            new()
            {
                Trials = Whole(request.Field("trials"), "the number of trials") is { } trials
                    ? (int)Math.Clamp(trials, 0, int.MaxValue)
                    : null,
                Seed = Whole(request.Field("seed"), "the seed"),
                Designs = designs,
            }
        );

        // Named by its hash, the same run is found finished, or resumes where it was cancelled.
        var runRequest = RunRequest.Of(kind, plan);
        string run = $"{name}-{runRequest.Hash()[..8]}";
        string path = folder.RunPath(run);
        OutputFile.EnsureFolder(path);
        if (!IsFinished(run) || RunResults.Read(path).Version != Provenance.Version)
            jobs.Start(run, (progress, cancellation) =>
                new Runner(plan.Study, runRequest, path, plan.Threads)
                {
                    Progress = progress,
                    Cancellation = cancellation,
                }.Run()
            );
        return Results.Redirect(Page.Results(run));
    }

    private IResult Trace(string name, string? design, string? scenario, int? trial, int? look)
    {
        var plan = new SimulationPlan(folder.Load(name), new());
        var cell = plan.Cells.FirstOrDefault(cell => cell.Label == design && cell.Scenario.Name == scenario)
            ?? plan.Cells[0];
        int number = Math.Clamp(trial ?? 1, 1, TrialRange.MostTrials);
        var trace = new TraceSection(cell, plan.Seed, number);
        return Page.Of<TracePage>(
            new TraceModel(name, plan, cell, number, trace, Math.Clamp(look ?? 1, 1, trace.Looks.Count))
        );
    }

    private IResult Download(string run, string file)
    {
        var results = RunResults.Read(folder.RunPath(run));
        return Page.Report(file, () => SimulationReport.Of(results))
            ?? (
                file == Runner.CalibratedName
                    ? Results.File(
                        InputFile.Read(Path.Combine(folder.RunPath(run), file), StudyFile.MostBytes),
                        "application/toml",
                        file
                    )
                : ResultTables.All(results).FirstOrDefault(table => table.Name == file).Text is { } text
                    ? Results.File(Encoding.UTF8.GetBytes(text), "text/csv", file)
                : Results.NotFound()
            );
    }
}
