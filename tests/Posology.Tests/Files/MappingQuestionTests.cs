using System.Text;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;

namespace Posology.Tests.Files;

/// <summary>What an export of several files leaves to be asked.</summary>
public sealed class MappingQuestionTests : Scratch
{
    private const string Study = "doses = [10, 20]\ncalendar.toxicity_window = 0.92\n[[design]]\nkind = \"boin\"\n";
    private const string Subjects = "patient,dose,First dose date\nA,10,2025-01-06\nB,10,2025-01-06\n";
    private const string Events = "patient,AETERM,AETOXGR,ASTDT,AEREL\nA,Fall,3,2025-01-10,NOT RELATED\n";

    [Theory]
    [InlineData(Subjects, Events, "rows Toxicity other.csv AEREL")]
    [InlineData("patient,dose\nA,10\nB,10\n", "patient,DLT,Start date\nA,Yes,2025-01-10\n", "column start")]
    [InlineData(
        Subjects,
        "patient,AE term,Grade,Cycle start date,AE start date\nA,Rash,3,2025-01-06,2025-03-01\n",
        "column onset"
    )]
    [InlineData(
        Subjects,
        "patient,PARAMCD,READER,AVALC\nA,BOR,Site,PR\nA,BOR,Central,SD\n",
        "another filter Response other.csv"
    )]
    [InlineData("patient,dose,DLT\n1,10,No\n", "patient,dose,DLT,Comments\n1,10,Yes,Rash\n", "table other.csv")]
    [InlineData(Subjects, "patient,DLT,DLT inevaluable\nA,No,Yes\n", "column evaluable")]
    [InlineData(Subjects, "patient,DLT,Evaluable by RECIST\nA,No,No\n", "column evaluable")]
    [InlineData(Subjects, "patient,DLT,Patient evaluable?\nA,No,No\n", "column evaluable")]
    [InlineData("patient,dose,DLT\nA,10,No\n", "patient,DLT,Minute\nA,Yes,4\n", "column toxicity")]
    [InlineData(
        Subjects,
        "patient,Preferred term,Grade,Onset date,Related\nA,Fall,3,2025-06-01,No\n",
        "rows Toxicity other.csv Related"
    )]
    [InlineData(
        Subjects,
        "patient,DLT,PFS event,Last contact,Date of death\nA,No,1,2025-08-01,2025-08-01\n",
        "column event_date"
    )]
    [InlineData(Subjects, "patient,DLT,Time on study (days),PFS event\nA,No,200,1\n", "column time")]
    [InlineData(Subjects, "patient,DLT form received\nA,Yes\n", "column toxicity")]
    [InlineData(Subjects, "patient,DLT assessment done,Outcome\nA,Yes,No DLT\n", "column toxicity")]
    [InlineData(
        "patient,dose,First dose date,CTCAE grade,AE onset date,Related\nA,10,2025-01-06,3,2025-06-01,No\n",
        "note\n",
        "column toxicity"
    )]
    [InlineData("patient,dose,DLT,Days since first dose\nA,10,No,5\n", "note\n", "column elapsed")]
    [InlineData(Subjects, "patient,DLT,PFS (days),Status\nA,No,60,Alive\n", "column event")]
    [InlineData(Subjects, "patient,DLT,Vital status,Visit end\nA,No,Dead,2025-02-03\n", "column end")]
    public void WhatCouldChangeADoseIsOpen(string subjects, string other, string key) =>
        Assert.Contains(OpenParts(MappingInterview.Propose(ExportOf(subjects, other), StudyFile.Parse(Study))), part =>
            part.Key.StartsWith(key, StringComparison.Ordinal)
        );

    [Fact]
    public void ARelationThatIsNewInALaterExportIsRefusedAndAskedAbout()
    {
        var first = MappingInterview
            .Propose(ExportOf(Subjects, Events), StudyFile.Parse(Study))
            .Answer("rows Toxicity other.csv AEREL", [])
            .Answer("grade AETOXGR", ["3"])
            .Answer("setting blank_toxicity AETOXGR", ["no"]);
        var mapped = StudyFile.Parse(Study + first.Text);
        var later = ExportOf(Subjects, Events + "B,Sepsis,4,2025-01-12,DEFINITE\n");
        PatientFiles.AssertRefused(() => PatientFile.Read(later, mapped), "AEREL is 'DEFINITE'");

        var reopened = MappingInterview.Reopen(later, mapped);
        var answered = reopened.Answer(Assert.Single(OpenParts(reopened)).Key, ["DEFINITE"]);
        var read = PatientFile.Read(later, StudyFile.Parse(Study + answered.Text), asOf: new(2025, 6, 1));
        Assert.Equal([false, true], read.Patients.Select(patient => patient.Toxicity));
    }

    [Fact]
    public void ASecondSitesTimeInNoStatedUnitIsNotRead()
    {
        var export = ExportOf(
            "patient,dose,DLT,PFS (months),event\nA,10,No,3,1\n",
            "patient,dose,DLT,PFS,event\nB,10,No,14,1\n"
        );
        var proposal = MappingInterview.Propose(export, StudyFile.Parse(Study));
        var part = Assert.Single(OpenParts(proposal), one => one.Key.StartsWith("table", StringComparison.Ordinal));
        var read = PatientFile.Read(export, StudyFile.Parse(Study + proposal.Answer(part.Key, ["read"]).Text));
        Assert.Equal([3, null], read.Patients.Select(patient => patient.Time));
    }

    [Fact]
    public void ASiteWithAColumnOfItsOwnIsStackedWithTheOthers()
    {
        var export = Export.FromFiles(
            new Dictionary<string, byte[]>
            {
                ["north.csv"] = [.. "patient,dose,First dose date\nA,10,2025-01-06\n"u8],
                ["south.csv"] = [.. "patient,dose,First dose date,Date of death\nB,10,2025-01-06,2025-04-01\n"u8],
                ["ae-north.csv"] = [.. "patient,AETERM,AETOXGR,ASTDT\nA,Rash,1,2025-01-10\n"u8],
                ["ae-south.csv"] = [.. "patient,AETERM,AETOXGR,ASTDT,Comments\nB,Sepsis,4,2025-01-10,\n"u8],
            }
        );
        string mapping = MappingInterview.Propose(export, StudyFile.Parse(Study)).Answer("grade AETOXGR", ["3"]).Text;
        var read = PatientFile.Read(export, StudyFile.Parse(Study + mapping), asOf: new(2025, 6, 1));
        Assert.Equal([("A", false), ("B", true)], read.Rows.Select(row => (row.Id, row.Toxicity!.Value)).Order());

        string northAlone = string.Join(
            "\n\n",
            mapping.Split("\n\n").Where(table => !table.Contains("file = \"ae-south", StringComparison.Ordinal))
        );
        Assert.Contains(PatientFile.Read(export, StudyFile.Parse(Study + northAlone)).Warnings, warning =>
            warning.File == "ae-south.csv"
        );
    }

    [Theory]
    [InlineData("Death", "Date of death")]
    [InlineData("PFS event", "PD date")]
    public void AnEventIsDatedByItsOwnEndpoint(string status, string date)
    {
        var export = ExportOf(
            Subjects,
            $"patient,DLT,{status},Last contact,PD date,Date of death\nA,No,1,2025-08-01,2025-03-01,2025-08-01\n"
        );
        Assert.Contains(
            $"event_date = \"{date}\"",
            MappingInterview.Propose(export, StudyFile.Parse(Study)).Text,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("Date off trial")]
    [InlineData("Dropout date")]
    public void ADateOfLeavingIsFound(string name)
    {
        var export = ExportOf(Subjects, $"patient,DLT,{name}\nA,No,2025-01-09\n");
        Assert.Contains(
            $"left_date = \"{name}\"",
            MappingInterview.Propose(export, StudyFile.Parse(Study)).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AResponseToAnEarlierTreatmentIsNotTheTrials()
    {
        var export = ExportOf(Subjects, "patient,DLT,Best response to prior therapy\nA,No,PR\n");
        Assert.DoesNotContain(
            "response = ",
            MappingInterview.Propose(export, StudyFile.Parse(Study)).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AQuestionLeftInAStudyIsWarnedOf()
    {
        string patients = Write("planned.csv", "patient,Planned dose,DLT\nA,10,No\n");
        string mapping = Run("map", Write("study.toml", Study), patients).Succeeded();
        Assert.Contains(
            "still asks 1 question",
            Run("analyze", Write("study.toml", Study + mapping), patients).Errors,
            StringComparison.Ordinal
        );
    }

    private static IEnumerable<QuestionPart> OpenParts(MappingInterview interview) =>
        interview.Questions.SelectMany(question => question.Parts).Where(part => part.IsOpen);

    private static Export ExportOf(string subjects, string other) =>
        Export.FromFiles(
            new Dictionary<string, byte[]>
            {
                ["adsl.csv"] = Encoding.UTF8.GetBytes(subjects),
                ["other.csv"] = Encoding.UTF8.GetBytes(other),
            }
        );
}
