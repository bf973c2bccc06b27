using Posology.Designs;
using Posology.Examples;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies.Building;

string folder = Directory.CreateTempSubdirectory("posology-").FullName;

// Build a study, or read one with StudyFile.Load.
var study = new StudySpec
{
    Doses = [10, 20, 40, 80],
    DoseUnit = "mg",
    Limits = new() { MaxToxicity = 0.3 },
    Designs = [new EscalationSpec("BOIN", EscalationMethod.Boin) { Cohorts = 8 }],
    Scenarios = [new("middle") { Toxicity = [0.05, 0.12, 0.28, 0.5] }],
}.Build();

// Simulate it beside a design of our own, and beside itself with one part replaced.
var compared = study
    .WithDesign(new ThreePlusThree())
    .WithVariant("cautious BOIN", basedOn: "BOIN", new() { Selection = LowerIfLikelyToxic });
foreach (var result in compared.Simulate(new() { Trials = 200 }))
    Console.WriteLine($"{result.Design} in {result.Scenario}: {result.CorrectPercent.Value:0}% correct");

// Calibrate it, run the winner into a folder, and write the protocol's report there.
var calibrated = study.Calibrate(new() { Trials = 200 }).Calibrated ?? study;
var run = StudyRun.Simulation(calibrated, new() { Trials = 200 }).Run(folder);
SimulationReport.Of(run, trials: 200).Save(Path.Combine(folder, "report"));

// Run a trial: assign a cohort, then hand in its outcomes. These patients are synthetic.
var trial = new TrialRecord(Path.Combine(folder, "study.trial"), author: "the statistician");
trial.Start(TomlFile.FromSettings(calibrated.Source));
string export = Path.Combine(folder, "export.csv");
File.WriteAllText(export, "patient,dose,toxicity\n");
foreach (string patient in new[] { "A1", "A2", "A3" })
    File.AppendAllText(export, $"{patient},{trial.Assign(patient).Dose},0\n");
var history = trial.Update(new(Export.At(export)));
Console.WriteLine(history.Status.Headline);
CommitteeReport.Of(history).Save(Path.Combine(folder, "committee"));
Console.WriteLine($"The reports are in {folder}.");

static int? LowerIfLikelyToxic(Look look, int chosen)
{
    bool isLikelyToxic = look.Posterior()[chosen].OverdoseProbability.Value > 0.5;
    if (!isLikelyToxic)
        return chosen;
    return chosen > 0 ? chosen - 1 : null;
}
