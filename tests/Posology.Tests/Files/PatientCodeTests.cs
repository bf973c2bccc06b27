using Posology.Files.Patients;
using Posology.Files.Studies;
using static Posology.Tests.Support.PatientFiles;

namespace Posology.Tests.Files;

/// <summary>Values as people write them.</summary>
public sealed class PatientCodeTests
{
    [Theory]
    [InlineData(
        "A,0.05,1.25,No DLT,Partial Response,2.5,Died\nB,0.1,-0.5,DLT,SD (Stable Disease),12,Alive\nC,0.1,,,,,",
        ""
    )]
    [InlineData("A,0.05,1.25%,0,complete response,2.5,1\nB,0.1,-0.5 %,1,Non-CR/Non-PD,12,0\nC,0.1,,,,,", "")]
    [InlineData("A,0.05,125%,0,1,2.5,1\nB,0.1,-50%,1,0,12,0\nC,0.1,,,,,", "percent = \"fraction\"")]
    [InlineData("A,0.05,1.25,Grade 2,1,2.5,1\nB,0.1,-0.5,G3,0,12,0\nC,0.1,,,,,", "toxicity_grade = 3")]
    [InlineData(
        "A,0.05,1.25,2,1,2.5,2\nB,0.1,-0.5,1,0,12,1\nC,0.1,-99,-99,UNK,-99,-99",
        "codes = { yes = [1], no = [2], event = [2], censored = [1], pending = [-99, \"unk\"] }"
    )]
    [InlineData("A,0.05,>1,0,1,2.5,1\nB,0.1,BLQ,1,0,12,0\nC,0.1,,,,,", "below_limit = -0.5\nabove_limit = 1.25")]
    [InlineData(
        "A,0.05,1.25,0,1,2.5,1\nB,0.1,ND,1,0,12,0\nC,0.1,,,,,",
        "below_limit = -0.5\ncodes.below_limit = [\"ND\"]"
    )]
    [InlineData(
        "A,One,1.25,0,1,2.5,1\nB,Two Q3W,-0.5,1,0,12,0\nC,two (expansion),,,,,\nD,Placebo,1,1,1,1,1",
        "leave_out = [\"Placebo\"]\ndose_labels = [\"One\", [\"Two Q3W\", \"Two (expansion)\"], \"c\", "
            + "\"d\", \"e\", \"f\"]"
    )]
    public void CodesGiveThePlainFilesPatients(string rows, string layout) =>
        Assert.Equal(Expected, Read(Heading + rows, layout).WithNoWarning().Patients);

    [Theory]
    [InlineData("A,0.05,<0.5,0,1,2.5,1", "", "below_limit")]
    [InlineData("A,0.05,1,3,1,2.5,1", "", "toxicity_grade")]
    [InlineData("A,0.05,1,Yes,1,2.5,1", "toxicity_grade = 3", "is not a grade")]
    [InlineData("A,0.05,1,0,1,2.5,2", "", "R's survival package")]
    [InlineData("A,0.05,1,0,1,2.5,0", "codes = { event = [2], censored = [1] }", "is not listed as event or censored")]
    [InlineData("A,0.05,1,0,uPR,2.5,1", "", "responders or non_responders")]
    [InlineData("A,0.05 mg Q3W,1,0,1,2.5,1", "", "dose_labels")]
    [InlineData("A,0.05,12%,0,1,2.5,1\nB,0.05,0.3,0,1,2.5,1", "", "mixes formats")]
    [InlineData("A,,1,1,1,2.5,1", "", "has an outcome or a start date but no dose")]
    public void ACodeWithNoSureMeaningIsRefusedWithItsSetting(string rows, string layout, string words) =>
        AssertRefused(() => Read(Heading + rows, layout), words);

    [Theory]
    [InlineData("codes = { event = [2] }", "censored too")]
    [InlineData("codes = { yes = [\"x\"], never = [\"X\"] }", "one meaning")]
    public void CodesThatCouldInvertAnOutcomeAreRefusedInTheStudy(string layout, string words) =>
        AssertRefused(() => Read(Plain, layout), words);

    [Fact]
    public void ALaboratorysNdMayMeanNotDetected()
    {
        var table = Read(Heading + "A,0.05,ND,0,1,2.5,1\nB,0.05,2,0,1,2.5,1").Warning("not detected");
        Assert.Equal(Outcomes.Biomarker, table.Patients[0].Lost);
    }

    [Fact]
    public void AUnitInAHeaderIsUsedAndCheckedAgainstTheStudy()
    {
        const string Text = "patient,Dose (mg),biomarker,toxicity,response,Time (days),event\nA,0.05,1,0,1,365.25,1";
        Assert.Equal(12, Read(Text).Patients[0].Time.GetValueOrDefault(), 1e-12);
        AssertRefused(() => Read(Text, "time_unit = \"weeks\""), "is in days", "says weeks");

        var byWeight = StudyFile.Parse("dose_unit = \"mg/kg\"\n" + StudyText());
        AssertRefused(
            () => PatientFile.Read(System.Text.Encoding.UTF8.GetBytes(Text), "f", byWeight),
            "is in mg,",
            "mg/kg"
        );
    }

    [Theory]
    [InlineData("02/01/25", "13/02/25", "date_order = \"dmy\"")]
    [InlineData("25/01/02", "25/02/13", "date_order = \"ymd\"")]
    [InlineData("2-Jan-25", "13FEB25", "")]
    [InlineData("45659", "45701", "date_origin = \"excel\"")]
    [InlineData("23743", "23785", "date_origin = \"sas\"")]
    [InlineData("20090", "20132", "date_origin = \"r\"")]
    public void ShortYearsAndCountsOfDaysAreDates(string start, string end, string layout)
    {
        var table = Read($"{Dated}A,0.05,1,0,0,{start},{end},1", layout);
        Assert.Equal((new DateOnly(2025, 1, 2), new DateOnly(2025, 2, 13)), (table.Rows[0].Start, table.AsOf));
    }

    [Theory]
    [InlineData("45659", "date_origin")]
    [InlineData("01/02/25", "date_order")]
    [InlineData("2205-01-02", "in the future")]
    [InlineData("2025-01", "not a whole date")]
    public void ADoubtfulDateIsRefused(string start, string words) =>
        AssertRefused(() => Read($"{Dated}A,0.05,1,0,0,{start},,"), words);

    [Fact]
    public void OneCauseMakesOneMessageWithItsCountOfRows()
    {
        var rows = Enumerable
            .Range(1, 40)
            .Select(patient => $"P{patient},0.05,1,{(patient % 4 == 0 ? "Nil" : "Oui")},0,2,1\n");
        var problem = AssertRefused(
            () => Read(Heading + string.Concat(rows)),
            "'Oui' (30 rows)",
            "'Nil' (10 rows)",
            "40 rows"
        );
        Assert.Equal(2, problem.Line);
    }
}
