using System.IO.Compression;
using Posology.Files.Patients;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>Proposing a mapping, changing a running trial's, and the receipt.</summary>
public sealed class MappingTests : RecordTest
{
    private const string SiteExport = """
        Subject ID,Site,Dose (mg),Biomarker,DLT,Best Overall Response,First Dose Date,Last Contact Date,Death
        101,North,10,1.2,No,Stable Disease,2025-01-02,2025-05-02,No
        102,North,10,1.9,No,Partial Response,2025-01-09,2025-05-09,No
        103,South,10,0.7,No,Progressive Disease,2025-01-16,2025-04-01,Yes
        """;

    [Fact]
    public void AProposalForAFolderReadsWhatAHandWrittenMappingDoes()
    {
        string folder = AdamFolder.WriteTo(At("adam"));
        string proposal = Run("map", Write("study.toml", AdamFolder.Design), folder).Succeeded();

        // Which label is which dose is never guessed.
        Assert.Contains("Decide: which dose is each of", proposal, StringComparison.Ordinal);
        string settled = string.Join(
                '\n',
                proposal.Split('\n').Where(line => !line.Contains("dose_labels", StringComparison.Ordinal))
            )
            .Replace(
                "[patients]",
                "[patients]\ndose_labels = [\"Low\", \"High\"]\ncodes.pending = [\".A\"]",
                StringComparison.Ordinal
            )
            .Replace("# toxicity_grade", "toxicity_grade", StringComparison.Ordinal);
        Assert.Equal(Read(AdamFolder.Mapping), Read(settled));

        IEnumerable<(int, bool?, double?, bool)> Read(string mapping) =>
            PatientFile
                .Load(folder, StudyFile.Parse(AdamFolder.Design + mapping))
                .Patients.Select(patient => (patient.DoseIndex, patient.Response, patient.Time, patient.Event));
    }

    [Theory]
    [InlineData("DLT evaluable,DLT", "Yes,No", "toxicity = \"DLT\"", "evaluable = \"DLT evaluable\"")]
    [InlineData("Non-DLT toxicity,DLT (Y/N)", "Yes,No", "toxicity = \"DLT (Y/N)\"", "also 'Non-DLT toxicity'")]
    [InlineData("Planned dose,Actual dose", "20,10", "dose = \"Actual dose\"", "'Planned dose'")]
    [InlineData(
        "Baseline biomarker,Biomarker C2D1",
        "1,3",
        "biomarker = \"Biomarker C2D1\"",
        "also 'Baseline biomarker'"
    )]
    [InlineData(
        "Time to response,OS (months),Adverse event,Dead",
        "1,9,Yes,No",
        "time = \"OS (months)\", event = \"Dead\"",
        "also 'Adverse event'"
    )]
    [InlineData("Time,Progression-free", "5,Yes", "censored = \"Progression-free\"", "Decide")]
    [InlineData(
        "First dose,Last contact,Vital status,Date of death",
        "2025-01-06,2025-03-01,Dead,2025-09-01",
        "end = \"Last contact\"",
        "event_date = \"Date of death\""
    )]
    [InlineData(
        "First dose,Death,Death date",
        "2025-01-06,Yes,",
        "death_date = \"Death date\"",
        "'Death' looks like the survival event"
    )]
    public void AColumnWithALikeNameIsNotTakenInSilence(string names, string values, string mapped, string said)
    {
        string export = Write("export.csv", $"Subject,Arm,{names}\n101,10,{values}\n");
        string proposal = Run("map", Write("study.toml", AdamFolder.Design), export).Succeeded();
        Assert.All([mapped, said], words => Assert.Contains(words, proposal, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Date of PD/Death")]
    [InlineData("Death/Last Contact Date")]
    [InlineData("Date of Death/Censoring")]
    public void ADateThatMayBeSomethingElseIsNotTakenForADeath(string name)
    {
        string export = Write("export.csv", $"Subject,Arm,First dose,Event,{name}\n101,10,2025-01-06,1,2025-01-20\n");
        string proposal = Run("map", Write("study.toml", AdamFolder.Design), export).Succeeded();
        Assert.DoesNotContain("death_date = ", proposal, StringComparison.Ordinal);
        Assert.Contains($"does '{name}' give dates of death", proposal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Follow-up: Date of Death", "")]
    [InlineData("Date of Death", "-")]
    [InlineData("Date of Death", "Alive")]
    public void ADateOfDeathIsFoundWhateverTheLivingHaveInIt(string name, string living)
    {
        string export = Write(
            "export.csv",
            $"Subject,Arm,First dose,{name}\n101,10,2025-01-06,2025-01-11\n102,10,2025-01-07,{living}\n"
        );
        string proposal = Run("map", Write("study.toml", AdamFolder.Design), export).Succeeded();
        Assert.Contains($"death_date = \"{name}\"", proposal, StringComparison.Ordinal);
    }

    [Fact]
    public void AWorkbookWithASheetForEachCohortIsProposedWhole()
    {
        const string Heading = PatientFiles.Heading;
        File.WriteAllBytes(At("cohorts.xlsx"), Workbooks.Of(Heading + "A1,10,1,0,0,3,1", Heading + "B1,20,1,1,0,3,1"));
        string proposal = Run("map", Write("study.toml", AdamFolder.Design), At("cohorts.xlsx")).Succeeded();
        Assert.Equal(
            ["A1", "B1"],
            PatientFile.Load(At("cohorts.xlsx"), StudyFile.Parse(AdamFolder.Design + proposal)).Ids
        );
    }

    [Fact]
    public void ARunningTrialsMappingChangesAndItsDesignDoesNot()
    {
        string export = Write("export.csv", SiteExport);
        Run("trial", "start", Write("study.toml", AdamFolder.Design), RecordPath).Succeeded();
        Run("trial", "update", RecordPath, export).Refused("posology map");

        Run("map", RecordPath, export, "--out", At("mapping.toml")).Succeeded();
        Run("map", RecordPath, export, "--out", At("mapping.toml")).Refused("left alone");
        Write("mapping.toml", "doses = [1, 2, 3]\n" + Read("mapping.toml"));
        Run("trial", "remap", RecordPath, At("mapping.toml")).Succeeded();
        int entries = Record.Read().Entries.Count;
        Run("trial", "remap", RecordPath, At("mapping.toml")).Succeeded();
        Assert.Equal(entries, Record.Read().Entries.Count);

        Run("trial", "update", RecordPath, export).Succeeded();
        var history = Verify();
        Assert.Equal([10.0, 20], history.Study.Protocol.Doses);
        AssertTreats(history, level: 2, patients: 3);

        // An amendment written from the original study must not undo the mapping.
        Amend(AdamFolder.Design + "[[design]]\nname = \"DEMO\"\nstage3.per_dose = 30");
        Run("trial", "update", RecordPath, export).Succeeded();
    }

    [Fact]
    public void TheReceiptIsShownKeptAndReported()
    {
        string folder = AdamFolder.WriteTo(At("adam"));
        string study = Write("study.toml", AdamFolder.Design + AdamFolder.Mapping);
        string precision = Effort.IsFull ? "full" : "simulation";
        string analysis = Run("analyze", study, folder, "--precision", precision).Succeeded();
        Run("trial", "start", study, RecordPath, "--precision", precision).Succeeded();
        string update = Run("trial", "update", RecordPath, folder, "--as-of", "2025-08-01").Succeeded();
        Directory.Delete(folder, recursive: true);
        Run("report", RecordPath, "--out", At("report")).Succeeded();

        string report = File.ReadAllText(Directory.GetFiles(At("report"), "*.html").Single());
        Assert.All([analysis, update, report], text =>
            Assert.All(["adtte.xpt", "BIOMARKER_CHANGE", "S-05", "Placebo"], word =>
                Assert.Contains(word, text, StringComparison.Ordinal)
            )
        );

        Run("trial", "export", RecordPath, At("archive")).Succeeded();
        using var kept = ZipFile.OpenRead(Directory.GetFiles(At("archive"), "*.zip").Single());
        Assert.Equal(5, kept.Entries.Count);
        Verify();
    }
}
