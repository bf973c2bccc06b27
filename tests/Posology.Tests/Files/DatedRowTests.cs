using Posology.Conduct.Facts;
using Posology.Files.Patients;
using Posology.Files.Studies;
using static Posology.Tests.Support.PatientFiles;

namespace Posology.Tests.Files;

/// <summary>A synthetic SDTM export, in which dates decide which doses, adverse events and responses count.</summary>
public sealed class DatedRowTests : Scratch
{
    private const string Study =
        "doses = [10, 20]\ndose_unit = \"mg\"\ntime_unit = \"days\"\nendpoints.survival = \"OS\"\ncalendar.toxicity_window = 28\n";
    private const string Events = "USUBJID,AETERM,AETOXGR,AESTDTC,AESTDY\n";
    private const string Onset = ", onset = \"AESTDTC\"";
    private const string Mapping = """
        [patients]
        leave_out = [0]
        toxicity_grade = 3
        blank_toxicity = "no"
        combine = ["toxicity", "response"]
        absent = ["biomarker"]
        codes.censored = [""]
        [[patients.table]]
        file = "dm"
        columns = { end = "RFPENDTC", event_date = "DTHDTC", event = "DTHFL" }
        [[patients.table]]
        file = "ex"
        columns = { dose = "EXDOSE", start = "EXSTDTC" }
        [[patients.table]]
        file = "rs"
        where = { RSTESTCD = "OVRLRESP" }
        columns = { response = "RSSTRESC" }
        [[patients.table]]
        file = "ae"
        columns = { toxicity = "AETOXGR", onset = "AESTDTC" }

        """;

    public DatedRowTests()
    {
        Directory.CreateDirectory(At("sdtm"));
        Write(
            "sdtm/dm.csv",
            "USUBJID,RFPENDTC,DTHDTC,DTHFL\nA,2025-07-05,,\nB,2025-04-17,2025-04-17,Y\nC,2025-07-05,,\nD,2025-07-05,,\n"
        );
        Write(
            "sdtm/ex.csv",
            "USUBJID,EXDOSE,EXSTDTC\nA,15,2025-02-10\nA,20,2025-01-06T09\nA,15,2025-03-10\nB,10,2025-01-07\nC,10,2025-01-08\nD,0,2025-01-08\n"
        );
        Write(
            "sdtm/rs.csv",
            "USUBJID,RSTESTCD,RSSTRESC,RSDTC\nA,OVRLRESP,PR,2025-02-17\nA,OVRLRESP,PD,2025-03-31\nB,OVRLRESP,PR,2025-03-31\nB,OVRLRESP,PD,2025-02-17\nC,TRGRESP,CR,2025-02-17\nC,OVRLRESP,SD,2025-02-17\n"
        );
        Write("sdtm/ae.csv", Events + "A,Rash,3,2025-02-02,28\nB,Anaemia,3,2025-01-06,-1\nB,Fatigue,4,2025-02-04,29\n");
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(", event = \"DTHFL\"", "")]
    [InlineData(Onset + " }", " }\nwhere.AESTDY = { from = 1, to = 28 }")]
    public void TheExportIsReadWithAStudyFileAlone(string part, string other)
    {
        var table = Load(part.Length == 0 ? Mapping : Mapping.Replace(part, other, StringComparison.Ordinal))
            .WithNoWarning();
        Assert.Equal(
            [("A", 1, true, true, 180.0, false), ("B", 0, false, false, 100, true), ("C", 0, false, false, 178, false)],
            table
                .Rows.Select(row =>
                    (
                        row.Id,
                        row.Dose,
                        row.Toxicity!.Value,
                        row.Response!.Value,
                        Math.Round(row.Time!.Value, 6),
                        row.Event
                    )
                )
                .Order()
        );
        Assert.Equal([new DoseChange("A", new(2025, 2, 10), "15")], table.Receipt.DoseChanges!);
    }

    [Fact]
    public void AProposalNeedsOnlyItsGradeAndItsBlanksAnswered()
    {
        string proposal = PatientFile.ProposeMapping(Export.At(At("sdtm")), StudyFile.Parse(Study));
        string answered = proposal
            .Replace("# toxicity_grade", "toxicity_grade", StringComparison.Ordinal)
            .Replace("# blank_toxicity", "blank_toxicity", StringComparison.Ordinal);
        Assert.Equal(Load(Mapping).Patients, Load(answered).Patients);
    }

    [Fact]
    public void AMappingThatNamesNoOnsetCountsEveryEventAndSaysSo()
    {
        var table = Load(Mapping.Replace(Onset, "", StringComparison.Ordinal))
            .Warning("AESTDTC", "B", "name this column as onset");
        Assert.Equal(2, table.Patients.Count(patient => patient.Toxicity == true));
    }

    [Theory]
    [InlineData("2024", false)]
    [InlineData("2025-03", false)]
    [InlineData("2025-02", true)]
    [InlineData("", true)]
    public void AnEventWithPartOfADateCountsUnlessItIsSurelyOutside(string onset, bool counts)
    {
        Write("sdtm/ae.csv", $"{Events}C,Rash,3,{onset},\n");
        var table = Load(Mapping);
        Assert.Equal(counts, table.Rows.Single(row => row.Id == "C").Toxicity);
        Assert.Equal(
            counts,
            table.Warnings.Any(warning => warning.Message.Contains("no whole date", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void AResponseAndAProgressionWithNoDatesAreWarnedOf()
    {
        Write("sdtm/rs.csv", "USUBJID,RSTESTCD,RSSTRESC\nA,OVRLRESP,PD\nA,OVRLRESP,PR\nB,OVRLRESP,SD\n");
        Load(Mapping).Warning("both a response and a progression");
    }

    [Fact]
    public void AStudysOwnCodeEndsTheBestResponseOnceItIsListedAsProgression()
    {
        Write(
            "sdtm/rs.csv",
            "USUBJID,RSTESTCD,RSSTRESC,RSDTC\nA,OVRLRESP,4,2025-02-17\nA,OVRLRESP,2,2025-03-31\nB,OVRLRESP,3,2025-02-17\n"
        );
        Load(Listing("non_responders = [3, 4]")).Warning("under progression");
        Assert.DoesNotContain(
            Load(Listing("non_responders = [3]\nprogression = [4]")).WithNoWarning().Patients,
            patient => patient.Response == true
        );

        static string Listing(string codes) =>
            Mapping.Replace("[patients]\n", $"[patients]\nresponders = [2]\n{codes}\n", StringComparison.Ordinal);
    }

    [Fact]
    public void AScanBeforeTheFirstDoseDoesNotCount()
    {
        Write("sdtm/rs.csv", Read("sdtm/rs.csv") + "A,OVRLRESP,PD,2024-12-20\nC,OVRLRESP,PR,2024-12-20\n");
        Assert.Equal("A", Assert.Single(Load(Mapping).WithNoWarning().Rows, row => row.Response == true).Id);
    }

    [Fact]
    public void AnEventThatIsStillToBeJudgedKeepsItsPatientPending()
    {
        Write("sdtm/ae.csv", Events + "C,Rash,No,2025-01-10,3\nC,Sepsis,pending,2025-01-11,4\n");
        var table = Load(Mapping.Replace("toxicity_grade = 3", "", StringComparison.Ordinal));
        Assert.Null(table.Rows.Single(row => row.Id == "C").Toxicity);
    }

    [Fact]
    public void TwoStartingDosesAreRefused()
    {
        Write("sdtm/ex.csv", Read("sdtm/ex.csv") + "B,20,2025-01-07\n");
        AssertRefused(() => Load(Mapping), "conflicts");
    }

    [Theory]
    [InlineData("Overall Survival (months)", "", 9.1)]
    [InlineData("Overall survival in weeks", "", 9.1 * 7 * 12 / 365.25)]
    [InlineData("Survival at 6 months", "time_unit = \"days\"", 9.1 * 12 / 365.25)]
    public void TheUnitInParamIsRead(string parameter, string layout, double months)
    {
        const string Columns = "\ncolumns.time = \"AVAL\"";
        string csv = $"patient,dose,biomarker,toxicity,response,PARAM,AVAL,CNSR\nA,0.05,1,1,0,{parameter},9.1,0\n";
        Assert.Equal(months, PatientFiles.Read(csv, layout + Columns).Patients[0].Time!.Value, 9);
        if (layout.Length == 0)
            AssertRefused(() => PatientFiles.Read(csv, "time_unit = \"days\"" + Columns), "but time_unit");
    }

    [Theory]
    [InlineData("{ from = 28, to = 1 }")]
    [InlineData("{ from = 1, to = \"2025-01-01\" }")]
    [InlineData("{ form = 1 }")]
    public void ARangeThatTakesNothingIsRefused(string range) =>
        Assert.Throws<InvalidInputException>(() => StudyFile.Parse($"{Study}{Mapping}where.AESTDY = {range}"));

    private PatientTable Load(string mapping) => PatientFile.Load(At("sdtm"), StudyFile.Parse(Study + mapping));
}
