using System.Text;
using Posology.Files.Patients;
using static Posology.Tests.Support.PatientFiles;

namespace Posology.Tests.Files;

public sealed class PatientFileTests
{
    [Theory]
    [InlineData(Plain)]
    [InlineData(
        "Trial export, March\n\nPATIENT; Dose ;Biomarker;Toxicity;Response;Time;Event\r\n\r\n"
            + "A;0,05;1,25;No;YES;2,5;yes\r\n;;;;;;\r\nB;0,1;−0,5;Y;n;12;No\r\nC;0,10;.;.;.;.;."
    )]
    [InlineData(
        "event\ttime\tnotes\tresponse\ttoxicity\tbiomarker\tdose\tUSUBJID\ndead\t2.5\t\"two\nlines\"\tPR\t0.0\t1.25\t5e-02\tA\nalive\t12\t\tsd\t1.0\t-.5\t0.100\tB\n\t\t\tpending\t\t\t0.1\tC\n"
    )]
    [InlineData(
        "\"\",\"patient\",\"dose\",\"biomarker\",\"toxicity\",\"response\",\"time\",\"event\"\n\"1\",\"A\",0.05,1.25,FALSE,TRUE,2.5,1\n\"2\",\"B\",0.1,-0.5,TRUE,FALSE,12,0\n\"3\",\"C\",0.1,NA,NA,NA,NA,NA\n"
    )]
    [InlineData(
        "\"patient\" \"dose\" \"biomarker\" \"toxicity\" \"response\" \"time\" \"event\"\n"
            + "\"1\" \"A\" 0.05 1.25 0 1 2.5 1\n\"2\" \"B\" 0.1 -0.5 1 0 12 0\n"
            + "\"3\" \"C\" 0.1 NA NA NA NA NA\n"
    )]
    [InlineData(
        "patient,dose,biomarker,toxicity,response,time,CNSR\nA,0.05,1.25,0,1,2.5,0\nB,0.1,-0.5,1,0,12,3\nC,0.1,,,,,\n"
    )]
    [InlineData("\"\",d,Y_B,y,Y_R,Y_S,event\n1,1,1.25,0,1,2.5,1\n2,2,-0.5,1,0,12,0\n3,2,NA,NA,NA,NA,NA\n")]
    public void OrdinaryFilesAllGiveTheSamePatients(string text)
    {
        var table = Read(text);
        Assert.Equal(Expected, table.Patients);
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    [InlineData("windows-1250", false, "encoding = \"windows-1250\"", "Dvořák")]
    public void EncodingsAreDetectedOrDeclared(string name, bool marked, string layout = "", string id = "Müller")
    {
        var encoding = Posology.Files.InputFile.EncodingNamed(name)!;
        var table = Read(
            [
                .. marked ? encoding.GetPreamble() : [],
                .. encoding.GetBytes(Plain.Replace("A,", $"{id},", StringComparison.Ordinal)),
            ],
            layout
        );
        Assert.Equal(Expected, table.Patients);
        Assert.Equal((id, name == "windows-1252"), (table.Ids[0], table.Warnings.Count > 0));
    }

    [Fact]
    public void AWorkbookIsReadFromTheSheetThatHoldsPatients()
    {
        Assert.Equal(Expected, Read(Workbooks.Of("Notes", "A title\n\n" + Plain)).Patients);
        Assert.Contains(
            "'Sheet1' and 'Sheet2'",
            Assert.Throws<InvalidInputException>(() => Read(Workbooks.Of(Plain, Plain))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(Expected, Read(Workbooks.Of(Heading, Plain), "sheet = \"Sheet2\"").Patients);
        Assert.Equal(
            31 * 12 / 365.25,
            Read(Workbooks.Of(Dated + "A,0.05,1.234,0,0,2025-01-02,2025-02-02,1")).Patients[0].Time.GetValueOrDefault(),
            1e-12
        );
        Assert.Contains(
            "a formula that has failed",
            Assert.Single(Read(Workbooks.Of(Heading + "A,0.05,#DIV/0!,0,0,1,1")).Warnings).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AColumnMapReadsAdam()
    {
        var table = Read(
            "USUBJID,TRTA,PARAMCD,AVAL,CNSR,BCMA,DLT,BOR\nA,Low,PFS,10,0,1,N,VGPR\nA,Low,OS,365.25,0,1,N,VGPR\nB,mid,OS,30.4375,2,2,Y,PD\nC,Top,OS,1,1,ND,NE,NE\n",
            """
            columns = { dose = "TRTA", time = "AVAL", censored = "CNSR", biomarker = "BCMA", toxicity = "DLT", response = "BOR" }
            dose_labels = ["Low", "Mid", "3", "4", "5", "Top"]
            time_unit = "days"
            responders = ["CR", "VGPR", "PR"]
            filter_column = "PARAMCD"
            filter_value = "OS"
            """
        );
        Assert.Equal(
            [(0, 12, true, true, false), (1, 1, false, false, true)],
            table
                .Patients.Take(2)
                .Select(one =>
                    (
                        one.DoseIndex,
                        Math.Round(one.Time.GetValueOrDefault(), 9),
                        one.Event,
                        one.Response == true,
                        one.Progressed
                    )
                )
        );
        Assert.Equal(Outcomes.Biomarker | Outcomes.Toxicity | Outcomes.Response, table.Patients[2].Lost);
    }

    [Theory]
    [InlineData("2025-01-02", "2025-02-03T10:30:00", "", 32)]
    [InlineData("02JAN2025", "3-Feb-2025", "count_first_day = true", 33)]
    [InlineData("02/01/2025", "13/02/2025", "", 42)]
    [InlineData("01/02/2025", "02/13/2025", "", 42)]
    [InlineData("01.02.2025", "03.02.2025", "date_order = \"dmy\"", 2)]
    [InlineData("01/02/2025", "03/02/2025", "date_order = \"mdy\"", 59)]
    public void DatesGiveTimes(string start, string end, string layout, int days) =>
        Assert.Equal(
            days * 12 / 365.25,
            Read($"{Dated}A,0.05,1,0,0,{start},{end},1", layout).Patients[0].Time.GetValueOrDefault(),
            1e-12
        );

    [Fact]
    public void TimeOnTrialRunsToTheDateOfTheDataAndNeverToToday()
    {
        byte[] file = Encoding.UTF8.GetBytes($"{Dated}A,0.05,,,,2025-01-01,2025-01-11,0\nB,0.05,,,,2025-01-06,,");
        Assert.Equal([10, 5], PatientFile.Read(file, "f", StudyOf()).Patients.Select(Days));
        Assert.Equal([20, 15], PatientFile.Read(file, "f", StudyOf(), new(2025, 1, 21)).Patients.Select(Days));
        Assert.Contains(
            "after the date of the data",
            Assert.Throws<InvalidInputException>(() => PatientFile.Read(file, "f", StudyOf(), new(2025, 1, 8))).Message,
            StringComparison.Ordinal
        );

        static double Days(Patient patient) => Math.Round(patient.Elapsed.GetValueOrDefault() * 365.25 / 12, 9);
    }

    [Fact]
    public void AnUnevaluablePatientCountsOnlyIfTheyHadAToxicity()
    {
        var patients = Read(
            Heading.Replace("\n", ",evaluable\n", StringComparison.Ordinal)
                + "A,0.05,1,0,0,1,0,no\nB,0.05,1,1,0,1,0,no\nC,0.05,1,0,0,1,0,\n"
        ).Patients;
        Assert.Equal(
            [(null, false), (true, true), (false, true)],
            patients.Select(patient => (patient.Toxicity, patient.IsEvaluable))
        );
    }

    [Fact]
    public void EveryBadCellIsNamedInOnePass()
    {
        var problems = Assert
            .Throws<InvalidInputException>(() =>
                Read(
                    Dated
                        + "A,0.05,<0.5,0,0,2025-01-01,2025-02-01,1\na,0.3,1,2,maybe,2025-01-01,2025-02-01,1\nC,0.1,1,0,0,01/02/2025,2025-06-01,2\nD,0.1,1,0,0,2025-03-01,2025-02-01,0\n"
                )
            )
            .Problems;
        Assert.Equal(
            ["2 biomarker", "3 dose", "3 patient", "3 response", "3 toxicity", "4 event", "4 start", "5 end"],
            problems.Select(problem => $"{problem.Line} {problem.Message.Split('\'')[1]}").Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("A,0.05,1,0,0,-2,1", "is negative")]
    [InlineData("A,0.05,1,0,0,0,1", "event at time 0")]
    [InlineData("A,0.05,1.5,0,0,\"1,234\",1", "thousands separator")]
    [InlineData("A,0,05,1,0,0,2,1", "more cells than the header")]
    [InlineData("A,0.05,1e9,0,0,2,1", "far beyond")]
    [InlineData("A,1,1,0,0,2,1", "dose_as")]
    [InlineData("A,0.05,1,0,0,2,\"1\nB,0.05,1,0,0,2,1\nC,0.05,1,0,0,2,1", "quote opens here")]
    public void NothingDoubtfulIsGuessed(string row, string cause)
    {
        var problem = Assert.Single(Assert.Throws<InvalidInputException>(() => Read(Heading + row)).Problems);
        Assert.Equal(2, problem.Line);
        Assert.Contains(cause, problem.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("A;0,05;1,234;0;0;2;1", "", 1.234)]
    [InlineData("A;0.05;1.234;0;0;2;1", "", 1.234)]
    [InlineData("A;0,05;1.234,5;0;0;2;1", "", 1234.5)]
    [InlineData("A;0,05;1.234;0;0;2;1", "decimal = \"comma\"", 1234.0)]
    [InlineData("A;0,05;1.234;0;0;2;1", "", null)]
    public void AThousandsSeparatorIsNeverTakenForADecimalMark(string row, string layout, double? biomarker)
    {
        string text = Heading.Replace(',', ';') + row;
        if (biomarker is null)
            Assert.Throws<InvalidInputException>(() => Read(text, layout));
        else
            Assert.Equal(biomarker, Read(text, layout).Patients[0].Biomarker);
    }

    [Fact]
    public void HalfASurvivalOutcomeIsPendingWithAWarning()
    {
        var table = Read(Heading + "A,0.05,1,0,0,3,\nB,0.05,1,0,0,,1\nC,0.05,1");
        Assert.All(table.Patients, patient => Assert.Equal((null, false), (patient.Time, patient.Event)));
        Assert.Equal([2, 3, 4], table.Warnings.Select(warning => warning.Line).Order());
    }
}
