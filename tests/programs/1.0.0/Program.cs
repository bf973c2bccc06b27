using Posology.Configuration;
using Posology.Examples;
using Posology.Files.Patients;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

// Read a study, and make a variant by the names that the file uses.
Study study = StudyFile.Load("examples/dreamm.toml");
Study stricter = Study.Create(study.Source.With("design.0.cutoffs.toxicity", 0.5));

// Simulate it beside a design of our own, with progress and cancellation.
using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(5));
var progress = new Progress<double>(share => Console.Error.Write($"\r{share:P0}"));
foreach (var result in stricter.WithDesign(new ThreePlusThree()).Simulate(new() { Trials = 200 }, progress, timeout.Token))
    Console.WriteLine($"{result.Design} in {result.Scenario}: {result.CorrectPercent.Value:0}% correct");

// Analyse patients.
var analysis = study.Analyze(PatientFile.Load("examples/dreamm-synthetic-patients.csv", study).Patients);
foreach (var dose in analysis.Doses)
    Console.WriteLine($"{dose.Dose}: RMST {dose.RmstMean?.Value:0.0}, fails [{string.Join(", ", dose.FailedRules)}]");

// Get decisions. Each hands its state to the next, with everyone enrolled so far.
Decision first = study.Decide(TrialState.Start, []);
Patient[] cohort = [.. Enumerable.Repeat(new Patient(DoseIndex: 0) { Toxicity = false }, first.PatientsToEnrol)];
Decision second = study.Decide(first.Next, cohort);
Console.WriteLine($"{second.Action} at index {second.DoseIndex}. {string.Join(' ', second.Reasons)}");

// Bad input lists all its problems.
try
{
    Study.Create(Settings.Empty.With("doses", new[] { 20, 10 }));
}
catch (InvalidInputException refusal)
{
    Console.WriteLine(refusal.Problems[0].Message);
}
