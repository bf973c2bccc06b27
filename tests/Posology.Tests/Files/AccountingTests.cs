using Posology.Conduct.Facts;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using static Posology.Tests.Support.PatientFiles;

namespace Posology.Tests.Files;

/// <summary>Every code, row, sheet and file of an export is read, refused or named.</summary>
public sealed class AccountingTests : Scratch
{
    private const string ToxicityOnly = "absent = [\"biomarker\", \"response\", \"survival\"]\n";
    private const string Header = "patient,dose,toxicity\n";

    [Fact]
    public void TheReceiptGivesEachCodeItsMeaningAndItsPatients()
    {
        const string Layout =
            "responders = [2, 3]\nnon_responders = [1]\nprogression = [0]\ncodes.response.never = [9]\nbelow_limit = 0.05";
        var table = PatientFiles.Read(
            Heading
                + "A,0.05,BLQ,0,0,9,1\nB,0.05,1,0,1,9,1\nC,0.1,1,1,1.0,9,1\nD,0.1,1,,3,9,1\nE,0.1,1,0,9,9,0\nF,0.1,1,0,2,9,0\n",
            Layout
        );
        var columns = table.Receipt.Tables[0].Columns.ToDictionary(column => column.Field, column => column.Codes);
        CodeReceipt[] responses =
        [
            new("0", "no response (progression)", 1),
            new("1", "no response", 2),
            new("2", "response", 1),
            new("3", "response", 1),
            new("9", "never to be known", 1),
        ];
        Assert.Equal(responses, columns["response"]);
        Assert.Equal([new("BLQ", "the value 0.05", 1)], columns["biomarker"]!);
        Assert.Contains(new CodeReceipt("", "pending", 1), columns["toxicity"]!);
        Assert.All(table.Patients, patient => Assert.Equal(9, patient.Time));
    }

    [Theory]
    [InlineData("responders = [2, 3]", "A,0.05,1,0,1,9,1", "response")]
    [InlineData("codes.yes = [\"Present\"]", "A,0.05,1,1,CR,9,1", "toxicity")]
    [InlineData("codes.event = [\"Relapse\"]", "A,0.05,1,0,CR,9,1", "event")]
    public void BesideListedCodesANumberMeansNothing(string layout, string row, string column) =>
        AssertRefused(() => PatientFiles.Read(Heading + row, layout), $"column '{column}': '1'");

    [Fact]
    public void SitesWithTheSameColumnsAreStackedAndAnOldCopyIsRefused()
    {
        Site("north.csv", Header + "N1,0.05,0\n");
        Site("south.csv", "toxicity,notes,dose,patient\n1,,0.1,S1\n");
        Site("readme.txt", "Sent on Monday\n");
        Assert.Equal(["N1", "S1"], Load().WithNoWarning().Ids);
        Assert.Equal(
            ["A", "B"],
            PatientFiles.Read(Workbooks.Of(Header + "A,0.05,0", Header + "B,0.1,1"), ToxicityOnly).Ids
        );

        Site("north (old).csv", Header + "N1,0.05,\n");
        AssertRefused(() => Load(), "north (old).csv", "share N1");
    }

    [Theory]
    [InlineData("south.csv", Header + "N1,0.05,1\n", "has the same columns")]
    [InlineData("south.csv", "Subject,Arm,DLT seen\nS1,0.1,1\n", "such as S1")]
    [InlineData("south.csv", "patient,dose,DLT\nN1,0.05,1\n", "toxicities of its own")]
    [InlineData("south.sas7bdat", "", "does not read its format")]
    public void PatientsWhoAreNotReadAreWarnedOf(string name, string text, string words)
    {
        Site("north.csv", Header + "N1,0.05,0\n");
        Site("vitals.csv", "patient,weight\nN1,70\n");
        Site(name, text);
        Load("[[patients.table]]\nfile = \"north\"\ncolumns = { dose = \"dose\", toxicity = \"toxicity\" }")
            .Warning(words);
    }

    [Fact]
    public void AFolderInsideTheExportIsWarnedOf()
    {
        Directory.CreateDirectory(At("sites/south"));
        Site("patients.csv", Header + "N1,0.05,0\n");
        Site("south/patients.csv", Header + "S1,0.05,1\n");
        Load().Warning("'south'");
    }

    [Fact]
    public void ASheetWithAMisspeltColumnIsWarnedOfAndAskedAbout()
    {
        byte[] book = Workbooks.Of(Header + "A,0.05,0", "patient,dose,toxicities\nB,0.1,1");
        PatientFiles.Read(book, ToxicityOnly).Warning("the sheet 'Sheet2' is not read");

        var export = Export.Of(book, "sheets.xlsx");
        var proposal = MappingInterview.Propose(export, StudyOf());
        var part = proposal
            .Questions.SelectMany(question => question.Parts)
            .Single(one => one.IsOpen && one.Key.StartsWith("table", StringComparison.Ordinal));
        var mapped = PatientFile.WithMapping(
            StudyOf(),
            TomlFile.FromText(proposal.Answer(part.Key, ["read"]).Text, "mapping")
        );
        Assert.Equal(
            [false, true],
            PatientFile.Read(export, mapped).WithNoWarning().Patients.Select(patient => patient.Toxicity)
        );
    }

    [Fact]
    public void ARowThatCouldBeAPatientIsNoHeader()
    {
        PatientFiles.Read("P1,0.05,1\n" + Header + "P2,0.05,0\n", ToxicityOnly).Warning("above the header");
        const string Unlisted = "patient,dose,toxicity,response\nAB,Low,None,Stable\nCD,Low,Absent,Better\n";
        var refusal = Assert.Throws<InvalidInputException>(() =>
            PatientFiles.Read(Unlisted, "absent = [\"biomarker\", \"survival\"]")
        );
        Assert.All(refusal.Problems, problem => Assert.Equal(2, problem.Line));
    }

    [Theory]
    [InlineData("id,dose,patients,toxicity\n1,0.05,3,0\n2,0.1,6,1\n", true)]
    [InlineData("dose,n,dlt\n0.05,3,0\n0.1,6,1\n0.2,0,0\n", true)]
    [InlineData("n,patient,dose,toxicity\n1,A,0.05,0\n2,B,0.1,1\n", false)]
    [InlineData("N,patient,dose,toxicity\n3,A,0.05,0\n2,B,0.1,1\n", false)]
    public void ATableOfCountsIsNotReadAsPatients(string csv, bool isOfCounts)
    {
        if (isOfCounts)
            AssertRefused(() => PatientFiles.Read(csv, ToxicityOnly), "table of counts");
        else
            Assert.Equal(2, PatientFiles.Read(csv, ToxicityOnly).Ids.Count);
    }

    [Theory]
    [InlineData(Heading + "A,0.05,1,0,0,9,1\n", "absent = [\"survival\"]", "lists survival as absent")]
    [InlineData(Heading + "A,0.05,1,0,PR,9,1\n", "responders = [\"CR\", \"PRR\"]", "no patient has 'PRR'")]
    [InlineData(Header + "A,0.05,0\nB,0.1,1\nA,0.05,0\nB,0.1,1\n", ToxicityOnly, "pasted twice")]
    [InlineData("patient,dose,dlt___1\nA,0.05,0\n", ToxicityOnly + "columns.toxicity = \"dlt___1\"", "is a checkbox")]
    [InlineData("patient,dose,toxicity,evaluable\nA,0.05,0,Y\nB,0.05,0,\n", ToxicityOnly, "blank_evaluable")]
    [InlineData(
        "patient,dose,toxicity,site\nA,0.05,0,North\nB,0.1,1,South\n",
        ToxicityOnly
            + "[[patients.table]]\nwhere.site = [\"North\", \"Sooth\"]\ncolumns = { dose = \"dose\", toxicity = \"toxicity\" }",
        "no row has 'Sooth'"
    )]
    public void WhatDoesNotAddUpIsWarnedOf(string csv, string layout, string words) =>
        Assert.Contains(PatientFiles.Read(csv, layout).Warnings, warning =>
            warning.Message.Contains(words, StringComparison.Ordinal)
        );

    [Fact]
    public void LevelsThatAreAlsoAmountsAreWarnedOf()
    {
        const string Study =
            "doses = [0.5, 1, 2]\n[[design]]\nkind = \"boin\"\n[patients]\ncolumns.dose = \"Dose Level\"\n";
        var export = Export.At(Write("levels.csv", "patient,Dose Level,toxicity\nA,1,0\nB,2,0\n"));
        PatientFile.Read(export, StudyFile.Parse(Study)).Warning("may hold level numbers");
        PatientFile.Read(export, StudyFile.Parse(Study + "dose_as = \"amount\"")).WithNoWarning();
    }

    [Theory]
    [InlineData(
        "dlt___1,dlt_complete",
        "0,2",
        "0,0",
        "columns = { toxicity = \"dlt___1\", toxicity_form = \"dlt_complete\" }",
        false
    )]
    [InlineData(
        "dlt___1,elapsed",
        "0,5",
        "0,0.1",
        "columns.toxicity = \"dlt___1\"\nunticked = \"blank\"\nblank_toxicity = \"no\"",
        false
    )]
    [InlineData("toxicity,evaluable", "0,Y", "0,", "blank_evaluable = \"no\"", true)]
    [InlineData("toxicity,evaluable", "0,Y", "0,Not evaluable", "", true)]
    public void OnlyAFinishedAssessmentClearsAPatient(
        string columns,
        string finished,
        string unfinished,
        string layout,
        bool isLost
    )
    {
        var patients = PatientFiles
            .Read($"patient,dose,{columns}\nA,0.05,{finished}\nB,0.05,{unfinished}\n", ToxicityOnly + layout)
            .WithNoWarning()
            .Patients;
        Assert.Equal([false, null], patients.Select(patient => patient.Toxicity));
        Assert.Equal(isLost, patients[1].Lost.HasFlag(Outcomes.Toxicity));
    }

    [Fact]
    public void AnUngradedEventInALongTableKeepsItsPatientPending()
    {
        const string Long =
            "patient,dose,start,toxicity,onset\nA,0.05,2025-01-06,,\nB,0.05,2025-01-06,,\nB,,,,2025-01-10\nC,0.05,2025-01-06,,\nC,,,1,2025-01-09\nC,,,,2025-01-10\n";
        const string Layout =
            "toxicity_grade = 3\nblank_toxicity = \"no\"\ncombine = [\"toxicity\"]\ncolumns.onset = \"onset\"";
        Assert.Equal(
            [false, null, null],
            PatientFiles.Read(Long, ToxicityOnly + Layout, new(2025, 6, 1)).Patients.Select(patient => patient.Toxicity)
        );
    }

    [Fact]
    public void ASettingAboveTheMappingsHeadingIsRefused() =>
        Assert.Contains(
            "above the line [patients]",
            Assert
                .Throws<InvalidInputException>(() =>
                    PatientFile.WithMapping(
                        StudyOf(),
                        TomlFile.FromText("dose_as = \"level\"\n[patients]\n", "mapping")
                    )
                )
                .Message,
            StringComparison.Ordinal
        );

    private void Site(string name, string text)
    {
        Directory.CreateDirectory(At("sites"));
        Write($"sites/{name}", text);
    }

    private PatientTable Load(string tables = "") =>
        PatientFile.Load(At("sites"), StudyOf(rest: $"[patients]\n{ToxicityOnly}{tables}"));
}
