using CsCheck;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Designs;

/// <summary>What must hold in every trial of every design, over random studies.</summary>
public sealed class SafetyPropertyTests
{
    [Theory]
    [MemberData(nameof(RandomStudies.Kinds), MemberType = typeof(RandomStudies))]
    public void EveryTrialKeepsItsPromises(string kind, string? rules)
    {
        var simulator = new TrialSimulator();
        RandomStudies
            .Of(kind, rules)
            .Check(Effort.Count(20, 70), text =>
            {
                var study = StudyFile.Parse(text);
                var design = study.BuiltIn(null);
                foreach (var steps in Enumerable.Range(0, 3).Select(trial => Steps(study.Cells[0], trial, simulator)))
                {
                    var last = steps[^1].Decision;
                    var final = new TrialData(steps[^1].Patients, study.Doses.Count);
                    Assert.True(last.Next.StopReason is not (null or StopReason.Committee));
                    Assert.Equal(
                        last.Next.StopReason == StopReason.Selected,
                        last.DoseIndex is { } chosen && final[chosen].Enrolled > 0 && !last.Next.Closed.Contains(chosen)
                    );
                    Assert.InRange(final.Evaluable, 1, design.MostPatients);
                    Assert.All(Enumerable.Range(0, study.Doses.Count), dose =>
                        Assert.InRange(final[dose].Evaluable, 0, design.MostPerDose)
                    );
                    foreach (var (step, next) in steps.Zip(steps.Skip(1)))
                    {
                        AssertEnrolledAsAsked(step, next.Patients[step.Patients.Length..]);
                        Assert.All(next.Patients[step.Patients.Length..], patient =>
                            Assert.False(step.Decision.Next.Closed.Contains(patient.DoseIndex))
                        );
                        if (rules != "published")
                            AssertCautious(
                                step,
                                next,
                                permanent: kind is "demo" or "dfce" && rules == "standard",
                                steps[0].Decision.DoseIndex.GetValueOrDefault()
                            );
                    }
                }
            });
    }

    [Fact]
    public void TheDoseUnitChangesNoDecision() =>
        Gen.Select(RandomStudies.Of("demo", "standard"), Gen.Double[0.001, 5000])
            .Check(40, pair =>
            {
                var study = StudyFile.Parse(pair.Item1);
                var converted = Study.Create(study.Source.With("doses", study.Doses.Select(dose => dose * pair.Item2)));
                Assert.Equal(Simulate(study, 3)[0].Tally.Counts, Simulate(converted, 3)[0].Tally.Counts);
            });

    private static void AssertEnrolledAsAsked(TrialStep step, Patient[] newcomers)
    {
        if (step.Decision.BackfillDoseIndex is not { } dose)
        {
            Assert.Equal(step.Decision.PatientsToEnrol, newcomers.Length);
            return;
        }

        Assert.InRange(newcomers.Length, 0, 1);
        Assert.All(newcomers, patient => Assert.Equal(dose, patient.DoseIndex));
        Assert.InRange(dose, 0, step.Decision.Next.CurrentDoseIndex - 1);
        Assert.Contains(step.Patients, patient => patient.DoseIndex == dose && patient.Toxicity is not null);
    }

    private static void AssertCautious(TrialStep step, TrialStep next, bool permanent, int startDose)
    {
        int highest = step.Patients.Select(patient => patient.DoseIndex).DefaultIfEmpty(startDose - 1).Max();
        Assert.All(next.Patients[step.Patients.Length..], patient => Assert.InRange(patient.DoseIndex, 0, highest + 1));
        Assert.True(
            (
                permanent
                    ? step.Before.Closed - step.Decision.Next.Closed
                    : step.Before.ClosedBy(Rule.Elimination) - step.Decision.Next.Closed
            ).IsEmpty
        );
    }
}
