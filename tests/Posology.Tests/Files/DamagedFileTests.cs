using System.IO.Compression;
using System.Text;
using CsCheck;
using Posology.Files.Patients;
using Posology.Files.Patients.Formats;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Tests.Files;

/// <summary>Whatever is done to a file, a reader gives a result or a named error.</summary>
public sealed class DamagedFileTests : Scratch
{
    private static readonly string[] Splinters =
    [
        "\"",
        "[",
        "]",
        "[[",
        "{",
        "}",
        "=",
        ",",
        ";",
        ".",
        "\n",
        "\0",
        "-",
        "1e999",
        "nan",
        "0",
        "99999999999999999999",
        "é",
        "\\u",
        "'''",
        "2025-13-45",
        "#",
        "true",
    ];
    private static readonly string Patients = File.ReadAllText(PosteriorCases.PathOf("early", ".csv"));

    [Theory]
    [InlineData("starter")]
    [InlineData("calibrate")]
    [InlineData("calendar")]
    public void Studies(string example)
    {
        string text = File.ReadAllText(Repository.PathOf($"examples/{example}.toml"));

        // Only the last scenario is kept, so that most damage falls on the settings. It has no acceptable dose, which
        // a calibration's limit on false selections needs.
        int first = text.IndexOf("[[scenario]]", StringComparison.Ordinal);
        int last = text.LastIndexOf("[[scenario]]", StringComparison.Ordinal);
        Feed(Encoding.UTF8.GetBytes(text[..first] + text[last..]), 1500, bytes =>
            StudyFile.Parse(TomlFile.FromBytes(bytes, "f").Text)
        );
    }

    // Each setting in turn gets a value that is valid TOML and may or may not be allowed. What is accepted must then
    // run.
    [Fact]
    public void ExtremeSettings()
    {
        var study = StudyOf(
            "stage1.method = \"crm\"\nstage1.blrm = {}\nstage1.boin12 = {}",
            "[[design]]\nkind = \"u-boin\"\n[[design]]\nkind = \"gen-1-2\"\n[[design]]\nkind = \"focus\""
        );
        object[] values =
        [
            0,
            1,
            -1,
            1e-9,
            0.001,
            0.999999,
            20,
            1000,
            1e12,
            -1e12,
            "x",
            true,
            Array.Empty<double>(),
            new[] { 1.0 },
            Settings.Empty,
        ];
        int cases = Effort.Count(300, 1500);
        int accepted = 0;
        Gen.Select(Seeded.OneOf([.. study.Log.Resolved.Select(setting => setting.Path)]), Seeded.OneOf(values))
            .Check(cases, change =>
            {
                if (Attempt(() => Simulate(Study.Create(study.Source.With(change.Item1, change.Item2)), 1)))
                    accepted++;
            });
        Assert.InRange(accepted, cases * 2 / 15, cases * 13 / 15);
    }

    [Fact]
    public void PatientFiles()
    {
        var study = StudyOf();
        Feed(Encoding.UTF8.GetBytes(Patients), 2000, bytes =>
            study.Protocol.Accept(PatientFile.Read(bytes, "f", study).Patients)
        );
        Feed(Workbooks.Of(Patients), 400, bytes => PatientFile.Read(bytes, "f", study));
    }

    [Theory]
    [InlineData("adsl.xpt")]
    [InlineData("adtte.xpt")]
    [InlineData("adlb.xpt")]
    [InlineData("adrs.json")]
    [InlineData("adae_2025-08.csv")]
    public void EachFileOfAFolder(string name)
    {
        string folder = AdamFolder.WriteTo(At("adam"));
        var study = StudyFile.Parse(AdamFolder.Design + AdamFolder.Mapping);
        DataFile[] others = [.. Export.At(folder).Files.Where(file => file.Name != name)];
        Feed(File.ReadAllBytes(Path.Combine(folder, name)), 600, bytes =>
        {
            var export = new Export("adam", [.. others, new(name, DataFile.Opener(bytes))], isFolder: true);
            Attempt(() => PatientFile.ProposeMapping(export, study));
            study.Protocol.Accept(new ExportReader(export, study).Read(asOf: null).Patients);
        });
    }

    [Fact]
    public void Mappings()
    {
        var export = Export.At(AdamFolder.WriteTo(At("adam")));
        Feed(Encoding.UTF8.GetBytes(AdamFolder.Mapping), 1000, bytes =>
        {
            var study = StudyFile.Parse(AdamFolder.Design + TomlFile.FromBytes(bytes, "f").Text);
            new ExportReader(export, study).Read(asOf: null);
        });
    }

    [Fact]
    public void StoredResultsAndRecords()
    {
        Run("simulate", Write("study.toml", StudyText()), "--trials", "3", "--out", Folder).Succeeded();
        Feed(File.ReadAllBytes(At("run.json")), 300, bytes =>
        {
            File.WriteAllBytes(At("run.json"), bytes);
            RunResults.Read(Folder);
        });

        var record = new TrialRecord(At("a.trial"));
        record.Start(TomlFile.FromText(StudyText(), "study"));
        string hash = record.Update(new(Encoding.UTF8.GetBytes(Patients), "p.csv")).Latest.Hash;
        Feed(File.ReadAllBytes(At("a.trial")), 300, bytes =>
        {
            File.WriteAllBytes(At("a.trial"), bytes);
            Assert.Equal(hash, record.Read().Latest.Hash);
        });
    }

    [Fact]
    public void EachLimitIsRefusedByName()
    {
        string study = Write("study.toml", StudyText());
        Run("check", Write("wide.toml", $"doses = [{string.Join(',', Enumerable.Range(1, 21))}]"))
            .Refused("2 to 20 doses");
        Run("check", Write("large.toml", new string('#', 2 << 20))).Refused("limit of 1 MB");
        Run("check", Write("deep.toml", $"doses = {new string('[', 200_000)}")).Refused("line 1");
        Run("check", Write("inline.toml", $"a = {string.Concat(Enumerable.Repeat("{a=", 100_000))}")).Refused("line 1");
        Run("check", Write("dotted.toml", $"{string.Concat(Enumerable.Repeat("a.", 100_000))}a = 1"))
            .Refused("nested more than 16");
        string hundred = $"[{string.Join(',', Enumerable.Range(10, 100))}]";
        Run(
                "check",
                Write(
                    "search.toml",
                    StudyText(rest: $"[calibration.search]\nstage3 = {{ per_dose = {hundred}, looks = {hundred} }}")
                )
            )
            .Refused("more than 5000 candidates");
        Run(
                "check",
                Write(
                    "sweep.toml",
                    StudyText(
                        rest: string.Concat(
                            Enumerable.Repeat($"[[sweep]]\nsetting = \"stage3.per_dose\"\nvalues = {hundred}\n", 2)
                        )
                    )
                )
            )
            .Refused("more than 500 combinations");
        Run(
                "analyze",
                study,
                Write(
                    "many.csv",
                    Patients + string.Concat(Enumerable.Range(0, 10_000).Select(k => $"X{k},0.05,1,0,0,1,1\n"))
                )
            )
            .Refused("limit is 10000");
        Run("analyze", study, Write("line.csv", new string('a', 21 << 20))).Refused("limit");
        Run("analyze", study, Write("value.json", $"{{\"name\":\"{new string('a', 2 << 20)}")).Refused("limit");
        using (var huge = File.Create(At("huge.xpt")))
            huge.SetLength(DataFile.MostBytes + 1L);
        Run("analyze", study, At("huge.xpt")).Refused("limit of 1000 MB");

        using (var archive = ZipFile.Open(At("bomb.xlsx"), ZipArchiveMode.Create))
        using (var sheet = archive.CreateEntry("xl/worksheets/sheet1.xml").Open())
            for (int megabyte = 0; megabyte < 101; megabyte++)
                sheet.Write(new byte[1 << 20]);
        Run("analyze", study, At("bomb.xlsx")).Refused("expands beyond the limit");
    }

    private static bool Attempt(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
        {
            return false;
        }
    }

    private static void Feed(byte[] original, int fullCount, Action<byte[]> read)
    {
        read(original);
        int cases = Effort.Count(fullCount / 5, fullCount);
        int refused = 0;
        Gen.Select(Gen.Int[0, 5], Gen.Int[0, 1_000_000], Gen.Int[1, 40], Seeded.OneOf(Splinters))
            .Array[1, 3]
            .Check(cases, wounds =>
            {
                byte[] bytes = wounds.Aggregate(original, (now, wound) =>
                {
                    int at = (int)((long)wound.Item2 * now.Length / 1_000_001);
                    int end = Math.Min(now.Length, at + wound.Item3);
                    int next = Math.Min(now.Length, at + 1);
                    return wound.Item1 switch
                    {
                        0 => now[..at],
                        1 => [.. now[..at], .. now[end..]],
                        2 => [.. now[..end], .. now[at..]],
                        3 => [.. now[..at], (byte)(wound.Item3 * 37), .. now[next..]],
                        _ =>
                        [
                            .. now[..at],
                            .. Encoding.UTF8.GetBytes(wound.Item4),
                            .. now[(wound.Item1 == 4 ? at : next)..],
                        ],
                    };
                });
                if (!Attempt(() => read(bytes)))
                    refused++;
            });

        // Some damage is harmless, so a reader that refuses it all is wrong too.
        Assert.InRange(refused, cases / 10, cases - 1);
    }
}
