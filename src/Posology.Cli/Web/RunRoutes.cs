using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Simulating and calibrating, their results, and stepping through one trial.</summary>
internal sealed class RunRoutes(WorkingFolder folder, Jobs jobs)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/run", Choose);
        routes.MapPost("/study/{name}/run", Start);
        routes.MapGet("/study/{name}/trace", Trace);
        routes.MapGet("/results/{run}", Show);
        routes.MapGet("/results/{run}/progress", Progress);
        routes.MapPost("/results/{run}/cancel", Cancel);
        routes.MapPost("/results/{run}/adopt", Adopt);
        routes.MapGet("/results/{run}/{file}", Download);
    }

    private static long? Whole(string? text, string what)
    {
        if (text is null)
            return null;
        return long.TryParse(text, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new InvalidInputException($"{what} must be a whole number.");
    }

    private static SimulationOptions OptionsIn(HttpRequest request)
    {
        string[] designs = [.. request.Form["design"].OfType<string>()];
        if (designs.Length == 0)
            throw new InvalidInputException("tick at least one design.");
        long? trials = Whole(request.Field("trials"), "the number of trials");
        return new()
        {
            Trials = trials is null ? null : int.CreateSaturating(trials.Value),
            Seed = Whole(request.Field("seed"), "the seed"),
            Designs = designs,
        };
    }

    private bool IsRunning(string run) => jobs.Named(run) is { Task.IsCompleted: false };

    private bool IsFinished(string run) => !IsRunning(run) && RunResults.IsIn(folder.RunPath(run));

    private string StateOf(DirectoryInfo run)
    {
        if (IsRunning(run.Name))
            return "running";
        if (!IsFinished(run.Name))
            return "stopped part way";
        return File.Exists(Path.Combine(run.FullName, "candidates.csv")) ? "calibration" : "simulation";
    }

    private IResult Choose(string name)
    {
        var earlier = folder
            .RunsOf(name)
            .Select(run => (run.Name, $"{run.LastWriteTime:yyyy-MM-dd HH:mm}, {StateOf(run)}"));
        return Page.Of<RunPage>(new RunModel(name, folder.Load(name), [.. earlier]));
    }

    private IResult Start(string name, HttpRequest request)
    {
        var options = OptionsIn(request);
        var study = folder.Save(name);
        bool isCalibration = request.Field("do") == "calibrate";
        var planned = isCalibration ? StudyRun.Calibration(study, options) : StudyRun.Simulation(study, options);

        // Named by its hash, the same run is found finished, or resumes where it was cancelled.
        string run = $"{name}-{planned.Hash[..8]}";
        string path = Directory.CreateDirectory(folder.RunPath(run)).FullName;
        if (!IsFinished(run) || !RunResults.Read(path).IsFromThisVersion)
            jobs.Start(run, monitor => planned.Run(path, monitor));
        return Results.Redirect(Page.Results(run));
    }

    private IResult Show(string run)
    {
        var results = IsFinished(run) ? RunResults.Read(folder.RunPath(run)) : null;
        return Page.Of<ResultsPage>(new ResultsModel(run, jobs.Named(run), results));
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

    private IResult Adopt(string run)
    {
        string study = folder.Create($"{WorkingFolder.StudyOf(run)} calibrated", Calibrated(run));
        return Results.Redirect(Page.Study(study));
    }

    private string Calibrated(string run) =>
        TomlFile.Read(Path.Combine(folder.RunPath(run), RunResults.CalibratedFileName)).Text;

    private IResult Trace(string name, string? design, string? scenario, int? trial, int? look)
    {
        var all = TrialTrace.All(folder.Load(name), Math.Max(1, trial ?? 1));
        var trace = all.FirstOrDefault(each => each.Design == design && each.Scenario == scenario) ?? all[0];
        return Page.Of<TracePage>(new TraceModel(name, all, trace, Math.Clamp(look ?? 1, 1, trace.LookCount)));
    }

    private IResult Download(string run, string file)
    {
        var results = RunResults.Read(folder.RunPath(run));
        if (Page.Report(file, () => SimulationReport.Of(results)) is { } report)
            return report;
        if (file == RunResults.CalibratedFileName)
            return Results.File(Encoding.UTF8.GetBytes(Calibrated(run)), "application/toml", file);
        return results.CsvFiles().TryGetValue(file, out string? table)
            ? Results.File(Encoding.UTF8.GetBytes(table), "text/csv", file)
            : Results.NotFound();
    }
}
