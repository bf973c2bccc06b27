using System.Text;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;

namespace Posology.Tests.Files.Layouts;

/// <summary>One synthetic trial in many layouts, with rival columns, numeric codes, units and split files.</summary>
public sealed class RandomLayoutTests
{
    private static readonly DateOnly AsOf = new(2025, 1, 1);

    private static IEnumerable<RandomLayout> Layouts =>
        Enumerable.Range(1, Effort.Count(60, 600)).Select(seed => new RandomLayout(seed));

    [Fact]
    public void AProposalIsRightOrAsks()
    {
        int unasked = 0;
        foreach (var layout in Layouts)
        {
            var proposal = MappingInterview.Propose(layout.Export, layout.Study);
            if (proposal.OpenQuestions > 0)
                continue;
            AssertReadsTheTruth(layout, proposal);
            unasked++;
        }

        // Asking about everything would pass too.
        Assert.NotEqual(0, unasked);
    }

    /// <summary>Only the open questions are answered, so a wrong guess beside an unrelated question is caught too.</summary>
    [Fact]
    public void AnsweringTheOpenQuestionsGivesTheTruthAndReopeningChangesNothing()
    {
        foreach (var layout in Layouts)
        {
            var interview = MappingInterview.Propose(layout.Export, layout.Study);
            for (
                int turn = 0;
                interview.Questions.SelectMany(question => question.Parts).FirstOrDefault(part => part.IsOpen)
                    is { } part;
                turn++
            )
            {
                var answer = layout.AnswerTo(part) ?? part.Chosen;
                Assert.True(
                    turn < 60 && answer.Count > 0,
                    $"{part.Key} cannot be settled.\n{layout}\n{interview.Text}"
                );
                interview = interview.Answer(part.Key, answer);
            }

            AssertReadsTheTruth(layout, interview);
            var reopened = MappingInterview.Reopen(layout.Export, StudyFile.Parse(layout.StudyText + interview.Text));
            Assert.Equal(interview.Text, reopened.Text);
        }
    }

    [Theory]
    [InlineData(
        "",
        "patient,dose,biomarker,toxicity,response,time,event\nA,10,1.2,0,1,2.5,1\nB,20,3,1,0,12,0\nC,20,,,,,\n"
    )]
    [InlineData(
        "",
        "Subject ID,Dose (mg),Biomarker,DLT,Best Overall Response,PFS (months),PFS event\n1,10,1,No,PR,2,Yes\n2,10,2,Yes,SD,3,No\n"
    )]
    [InlineData("[[design]]\nkind = \"boin\"", "patient,dose,toxicity\nA,10,0\nB,10,0\nC,10,0\n")]
    public void APlainFileRaisesNoQuestion(string design, string csv)
    {
        var export = Export.Of(Encoding.UTF8.GetBytes(csv), "plain.csv");
        Assert.DoesNotContain(
            "Decide",
            PatientFile.ProposeMapping(export, StudyFile.Parse($"doses = [10, 20, 40]\ndose_unit = \"mg\"\n{design}")),
            StringComparison.Ordinal
        );
    }

    private static void AssertReadsTheTruth(RandomLayout layout, MappingInterview interview)
    {
        var truth = SyntheticTrial.Patients.Select(patient =>
            Summary(
                patient.Id,
                patient.Dose,
                patient.HasToxicity,
                patient.Responds,
                patient.Biomarker,
                patient.Pfs.Days / SyntheticTrial.DaysInMonth,
                patient.Pfs.IsEvent
            )
        );
        string[] read;
        try
        {
            var table = PatientFile.Read(layout.Export, StudyFile.Parse(layout.StudyText + interview.Text), asOf: AsOf);
            read =
            [
                .. table.Rows.Select(row =>
                    Summary(row.Id, row.Dose, row.Toxicity, row.Response, row.Biomarker, row.Time, row.Event)
                ),
            ];
        }
        catch (InvalidInputException refusal)
        {
            read = [refusal.Message];
        }

        Assert.True(
            truth.ToHashSet().SetEquals(read),
            $"{read.Except(truth).FirstOrDefault()} for {truth.Except(read).FirstOrDefault()}\n{layout}\n{interview.Text}"
        );

        static string Summary(
            string id,
            int dose,
            bool? toxicity,
            bool? response,
            double? biomarker,
            double? months,
            bool isEvent
        ) => Invariant($"{id} {dose} {toxicity} {response} {biomarker} {months:0.000} {isEvent}");
    }
}
