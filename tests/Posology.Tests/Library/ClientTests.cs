using System.Globalization;
using Posology.Conduct;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Tests.Library;

/// <summary>A program that uses only what is public.</summary>
public sealed class ClientTests : Scratch
{
    private static readonly string Starter = Repository.PathOf("examples/starter.toml");

    [Fact]
    public void ACalibrationInMemoryIsTheToolsOwn()
    {
        string file = Repository.PathOf("examples/boin.toml");
        Run("calibrate", file, "--trials", "200", "--out", Folder).Succeeded();
        var stored = RunResults.Read(Folder);
        var found = StudyFile.Load(file).Calibrate(new() { Trials = 200 }, cancellationToken: Token);
        Assert.Equal(stored.Search!.Winner!.Values, found.Search.Winner!.Values);
        Assert.Equal(
            stored.Results.Select(result => result.CorrectPercent),
            found.Confirmation.Select(result => result.CorrectPercent)
        );
        Assert.EndsWith(
            TomlFile.FromSettings(found.Calibrated!.Source).Text,
            Read("calibrated.toml"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void TheCallersCultureChangesNothingThatIsWritten()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat.NumberDecimalSeparator = ",";
        german.NumberFormat.PercentDecimalSeparator = ",";
        german.NumberFormat.NegativeSign = "−";
        german.DateTimeFormat.TimeSeparator = ".";
        var plain = Everything("plain");
        CultureInfo.CurrentCulture = german;
        Assert.All(Everything("german").Zip(plain), pair => Assert.Equal(pair.Second, pair.First));
        Assert.Same(german, CultureInfo.CurrentCulture);
    }

    [Fact]
    public void ATrialIsHeldAnsweredAndVerified()
    {
        var record = new TrialRecord(At("study.trial"), "the statistician");
        record.Start(TomlFile.FromText("doses = [10, 20, 40]\n[[design]]\nkind = \"boin\"", "study"));
        var first = record.Assign("A");
        Assert.Equal((0, 10.0, "level 1 (10)"), (first.DoseIndex, first.Dose, first.Description));
        Write("export.csv", "patient,dose,toxicity\nA,10,0\nB,10,0\nC,10,0\n");
        Assert.Equal(1, record.Update(new(Export.At(At("export.csv")))).Status.DoseIndex);
        record.Assign("D");

        var held = record.Override(new() { CloseDoseIndexes = [0] }, "A finding in animals");
        Assert.Equal([0], held.Status.ClosedDoseIndexes);
        Assert.Equal([1, 2], held.Status.HeldDoseIndexes);
        Assert.Equal([AlertKind.Hold, AlertKind.DoNotDose], held.Status.Alerts.Take(2).Select(alert => alert.Kind));
        Assert.Null(held.AssignmentOf("D"));
        Assert.False(held.Blinded.IsOpen);

        Assert.Throws<InvalidInputException>(() =>
            record.LiftHolds("Too early", seenHash: first.History.LastEntry.Hash)
        );
        var lifted = record.LiftHolds("It concerns one batch", seenHash: held.LastEntry.Hash);
        Assert.Equal(20, lifted.AssignmentOf("D")?.Dose);
        Assert.Equal(held.LastEntry.Number, record.Verify(held.LastEntry.Hash).Minuted?.Number);
    }

    [Fact]
    public void ADrawCannotBeTriedOut()
    {
        var study = TomlFile.Read(Starter);
        var dry = new TrialRecord(At("study.trial")) { IsDryRun = true };
        Assert.Throws<InvalidOperationException>(() => dry.Start(study));
        new TrialRecord(At("study.trial")).Start(study);
        Assert.Throws<InvalidOperationException>(() => dry.Assign("A"));
    }

    [Fact]
    public void AProgramsTextStaysText()
    {
        const string Tag = "<img src=x onerror=\"a('b')\">";
        string html = new Report(Tag, Tag, Section.Heading(Tag), Section.Warning(Tag), Section.Bullets([Tag])).ToHtml();
        Assert.DoesNotContain("<img", html, StringComparison.Ordinal);
        Assert.Equal(6, System.Net.WebUtility.HtmlDecode(html).Split(Tag).Length - 1);
    }

    private string[] Everything(string name)
    {
        var study = StudyFile
            .Load(Starter)
            .With("doses", new[] { 0.5, 1.5, 2.5, 3.5, 4.5 })
            .With("calendar.accrual_rate", 2.5);
        var run = StudyRun.Simulation(study, new() { Trials = 4 }).Run(At(name));
        var trace = TrialTrace.All(study, trial: 1)[0];
        var export = Export.At(Write("export.csv", PatientFile.ToCsv(trace.Snapshots[^1], study)));
        var analysis = new PatientAnalysis(
            study,
            PatientFile.Read(export, study),
            precision: Posology.Models.Precision.Simulation
        );
        var record = new TrialRecord(At($"{name}.trial"));
        record.Start(TomlFile.FromSettings(study.Source), precision: Posology.Models.Precision.Simulation, seed: 1);
        var history = record.Update(new(export));
        return
        [
            Read($"{name}/run.json"),
            .. run.CsvFiles().Values,
            SimulationReport.Of(run, trials: 2).ToHtml(),
            .. StudyReport.Warnings(study),
            StudyReport.Boundaries(study).ToString(),
            DosePathTree.FromStart(study)!.Chart().ToHtml(),
            trace.Whole().ToString(),
            analysis.ToJson(),
            AnalysisReport.Figures(analysis).ToHtml(),
            PatientFile.ProposeMapping(export, study),
            history.ToJson(),
            record.Read().ToJson(),
            Section.Join(CommitteeReport.Decision(history), CommitteeReport.Evidence(history)).ToHtml(),
            $"{record.Verify().History.Log.Count}",
            Assert.Throws<InvalidInputException>(() => study.With("scenario.0.median.0", -0.5)).Message,
        ];
    }
}
