using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Web.Editing;
using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>Starting a simulation or a calibration, and stepping through one trial.</summary>
internal sealed class RunRoutes(WorkingFolder folder, StudyShelf studies, Jobs jobs)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/study/{name}/run", Choose);
        routes.MapPost("/study/{name}/run", Start);
        routes.MapGet("/study/{name}/trace", Trace);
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

    private IResult Choose(string name)
    {
        var earlier = folder
            .RunsOf(name)
            .Select(run => RunState.Of(run.Name, folder, studies, jobs))
            .OfType<RunState>();
        RunState[] runs = [.. earlier.OrderByDescending(run => run.Written)];
        try
        {
            var study = studies.Load(name);
            return Page.Of<RunPage>(new RunModel(name, study, StudyReport.AllWarnings(study), runs));
        }
        catch (InvalidInputException refusal) when (runs.Length > 0)
        {
            // Its runs can still be read, cancelled and resumed.
            var why = Page.Refusal(refusal, "The study cannot be run until this is mended.");
            return Page.Of<RunPage>(new RunModel(name, null, why, runs), StatusCodes.Status400BadRequest);
        }
    }

    private IResult Start(string name, HttpRequest request)
    {
        var options = OptionsIn(request);
        lock (studies.Editing)
        {
            // Under its file's whole name, the results can later be checked against it by the command line too.
            studies.Load(name);
            var study = StudyFile.Parse(studies.Text(name), folder.StudyPath(name));
            bool isCalibration = request.Field("do") == "calibrate";
            var planned = isCalibration ? StudyRun.Calibration(study, options) : StudyRun.Simulation(study, options);

            // Named by its hash, the same run is found finished, or resumes where it was cancelled.
            string run = $"{name}-{planned.Hash[..8]}";
            string path = folder.RunPath(run);
            bool isFinished = RunState.Of(run, folder, studies, jobs)?.Stage == RunStage.Finished;
            if (isFinished && RunResults.Read(path).IsFromThisVersion)
                studies.Save(name);
            else
                jobs.Start(run, monitor => planned.Run(path, monitor), first: () => studies.Save(name));
            return Results.Redirect(Page.Results(run));
        }
    }

    private IResult Trace(string name, string? design, string? scenario, int? trial, int? look)
    {
        var all = TrialTrace.All(studies.Load(name), Math.Max(1, trial ?? 1));
        var trace = all.FirstOrDefault(each => each.Design == design && each.Scenario == scenario) ?? all[0];
        return Page.Of<TracePage>(new TraceModel(name, all, trace, Math.Clamp(look ?? 1, 1, trace.LookCount)));
    }
}
