using System.Net;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Reports.Documents;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Posology.Tests.Reports;

public sealed class ReportTests : Scratch
{
    private const string Markup = "<img src=x onerror=alert(1)>[red]&";
    private const string Formula = "=SUM(1+1)";

    [Fact]
    public void TheCommandInAReportHoldsNoNameThatAShellCouldActOn()
    {
        const string Name = "a $HOME's \"dose\"";
        var study = StudyFile
            .Parse(
                "doses = [1, 2]\n[[design]]\nkind = \"3+3\"\n[[design]]\nkind = \"boin\"\n[[scenario]]\ntoxicity = [0.1, 0.3]"
            )
            .With("design.0.name", Name);
        var run = StudyRun.Simulation(study, new() { Trials = 5, Designs = [Name] }).Run(Folder);
        var blocks = SimulationReport.Of(run, trials: 0).Blocks;
        Assert.EndsWith("--design NAME", blocks.OfType<Listing>().First().Text, StringComparison.Ordinal);
        Assert.Contains(blocks.OfType<Bullets>(), bullets => bullets.Items is [Name]);
    }

    [Fact]
    public void TheReportIsWrittenFromTheActualSettingsAndResults()
    {
        Run(
                "simulate",
                Write(
                    "study.toml",
                    StudyText("cutoffs.response = 0.77\nstage3.per_dose = 19", "[[design]]\nkind = \"u-boin\"")
                ),
                "--trials",
                "40",
                "--seed",
                "321",
                "--out",
                Folder
            )
            .Succeeded();
        Run("report", Folder).Succeeded();
        var run = RunResults.Read(Folder);
        string[] expected =
        [
            "exceeds 0.77",
            "until each remaining dose has 19",
            "Escalate if toxicities are at most",
            "What the priors imply",
            "The optimal dose is shaded",
            "Paired differences",
            "How trials ended",
            "End of stage 2",
            "seed 321",
            run.Request.Hash(),
            Phrases.Fixed(run.Results[1].CorrectPercent.Value, 1),
            "The maximum sample size is",
            "10th to 90th centile",
            "In stage 3",
            "Bias and coverage under u-boin",
            "demo, with stage3.per_dose = 38",
            "Largest Monte Carlo error",
            "Zhou Y, Lee JJ, Yuan Y.",
            "posology simulate study.toml --trials 40 --seed 321",
        ];
        string html = WebUtility.HtmlDecode(Read("report.html"));
        string word = WordText("report.docx", tables: 12, figures: 6);
        Assert.All(expected, words =>
            Assert.True(
                html.Contains(words, StringComparison.Ordinal) && word.Contains(words, StringComparison.Ordinal),
                words
            )
        );
        var blocks = SimulationReport.Of(run).Blocks;
        foreach (string text in new[] { html, word })
        {
            AssertNumberedInOrder(text, "Table", blocks.OfType<Table>().Count());
            AssertNumberedInOrder(text, "Figure", blocks.OfType<Figure>().Count());
        }

        Assert.DoesNotMatch("<script|<link|src=|href=\"[^#]", html);
    }

    [Fact]
    public void UsersTextStaysTextEverywhere()
    {
        string text =
            $"title = \"{Markup}\"\n"
            + StudyText($"name = \"{Formula}\"").Replace("rising", Markup, StringComparison.Ordinal);
        Assert.Contains(
            Markup,
            Run("simulate", Write("study.toml", text), "--trials", "5", "--out", Folder).Succeeded(),
            StringComparison.Ordinal
        );
        Assert.All(["doses.csv", "summary.csv"], file =>
            Assert.StartsWith($"'{Formula},{Markup},", Read(file).Split('\n')[1], StringComparison.Ordinal)
        );

        Run("trial", "start", At("study.toml"), At("a.trial"), "--author", Markup).Succeeded();
        Assert.StartsWith(
            "@SUM(1): level 1",
            Run("trial", "assign", At("a.trial"), "@SUM(1)").Succeeded(),
            StringComparison.Ordinal
        );
        Run(
                "trial",
                "update",
                At("a.trial"),
                Write(
                    "p.csv",
                    $"patient,dose,biomarker,toxicity,response,time,event\n{Markup},0.05,1,,0,2,1\n"
                        + "');DROP TABLE entries;--,0.05,2,0,1,3,0\n"
                )
            )
            .Succeeded();
        Run("report", Folder).Succeeded();
        Run("report", At("a.trial")).Succeeded();
        foreach (string report in new[] { "report", "a-report-3" })
        {
            Assert.DoesNotContain("<img", Read($"{report}.html"), StringComparison.Ordinal);
            Assert.Contains(Markup, WebUtility.HtmlDecode(Read($"{report}.html")), StringComparison.Ordinal);
            Assert.Contains(Markup, WordText($"{report}.docx", tables: 2, figures: 3), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void TheCommitteeReportLeadsWithTheDecision()
    {
        var record = new TrialRecord(At("a.trial"));
        record.Start(TomlFile.FromText(StudyText(), "study"));
        var report = CommitteeReport.Of(
            record.Update(new(File.ReadAllBytes(PosteriorCases.PathOf("typical", ".csv")), "typical.csv"))
        );
        var blocks = report.Blocks;
        Assert.Equal(Tone.Lead, Assert.IsType<Paragraph>(blocks[1]).Tone);
        Assert.All(blocks.OfType<Figure>(), figure => Assert.NotEmpty(figure.Drawings));
        AssertNumberedInOrder(report.ToHtml(), "Table", blocks.OfType<Table>().Count());
        AssertNumberedInOrder(report.ToHtml(), "Figure", blocks.OfType<Figure>().Count());
        AssertLegible(blocks);
    }

    [Theory]
    [MemberData(nameof(RandomStudies.Kinds), MemberType = typeof(RandomStudies))]
    public void AnyStudyGivesALegibleReport(string kind, string? rules) =>
        RandomStudies
            .Of(kind, rules)
            .Check(Effort.Count(1, 4), text =>
            {
                var plan = new SimulationPlan(Posology.Files.Studies.StudyFile.Parse(text), new() { Trials = 2 });
                var report = SimulationReport.Of(new(plan, Simulate(plan.Study, 2), null, "1.0.0"), trials: 2);
                AssertLegible(report.Blocks);
                Assert.DoesNotContain("NaN", report.ToHtml(), StringComparison.Ordinal);
            });

    [Fact]
    public void CalibrationsAndSweepsAppearWhenPresent()
    {
        string study = Write(
            "study.toml",
            StudyText(
                rest: "[calibration.search]\nstage3.per_dose = [12, 18]\n[[sweep]]\nsetting = \"cutoffs.toxicity\"\nvalues = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]"
            )
        );
        foreach (
            var (command, words) in new[]
            {
                ("calibrate", "frontier of accuracy"),
                ("simulate", "Sweep of cutoffs.toxicity"),
            }
        )
        {
            Run(command, study, "--trials", "20", "--out", At(command)).Succeeded();
            var blocks = SimulationReport.Of(RunResults.Read(At(command))).Blocks;
            Assert.Contains(blocks.OfType<Table>(), table => table.Caption.Contains(words, StringComparison.Ordinal));
            AssertLegible(blocks);
        }
    }

    [Fact]
    public void TheReportOnACalibratedStudyKeepsItsComparatorsSweepsAndSearch()
    {
        const string Rest = """
            [[design]]
            kind = "u-boin"
            [[sweep]]
            setting = "truth.shape"
            values = [1, 2]
            [calibration]
            unseen_scenarios = 5
            limits.mean_patients = 55
            search.stage3.per_dose = [12, 18, 40]
            """;
        Run("calibrate", Write("study.toml", StudyText(rest: Rest)), "--trials", "60", "--out", At("search"))
            .Succeeded();
        string report = ReportOn(Read("search/calibrated.toml"));
        Assert.All(
            [
                "Design u-boin",
                "Sweep of truth.shape",
                "The search tried 4 candidates",
                "is the winner of this search",
                "over 55.00",
            ],
            words => Assert.Contains(words, report, StringComparison.Ordinal)
        );

        string edited = Read("search/calibrated.toml")
            .Replace("[[design]]\nstage3", "[[design]]\nmax_patients = 90\nstage3", StringComparison.Ordinal);
        Assert.Contains("has been edited since", ReportOn(edited), StringComparison.Ordinal);
        string otherLimits = "limits.max_toxicity = 0.25\n" + Read("search/calibrated.toml");
        string outdated = ReportOn(otherLimits);
        Assert.Contains("have changed since", outdated, StringComparison.Ordinal);
        Assert.DoesNotContain("Within the limits?", outdated, StringComparison.Ordinal);
        Assert.Contains("come from fresh patients", report, StringComparison.Ordinal);
        string altered = Read("search/calibrated.toml").Replace("tried = 4", "tried = 400", StringComparison.Ordinal);
        Assert.DoesNotContain("The search tried", ReportOn(altered), StringComparison.Ordinal);

        string ReportOn(string study)
        {
            Run("simulate", Write("final.toml", study), "--trials", "5", "--out", At("final")).Succeeded();
            Run("report", At("final")).Succeeded();
            return WebUtility.HtmlDecode(Read("final/report.html"));
        }
    }

    // A table that is split across the page repeats its number.
    private static void AssertNumberedInOrder(string text, string noun, int count)
    {
        Assert.NotEqual(0, count);
        Assert.Equal(
            Enumerable.Range(1, count).Select(number => $"{noun} {number}. "),
            Regex.Matches(text, $@"{noun} \d+\. ").Select(caption => caption.Value).Distinct()
        );
    }

    // No label leaves its drawing or touches another, and every row fills its table and has a name of its own.
    private static void AssertLegible(IReadOnlyList<Block> blocks)
    {
        Assert.All(blocks.OfType<Table>(), table =>
            Assert.All(table.Rows, row => Assert.Equal(table.Header.Count, row.Length))
        );
        foreach (var table in blocks.OfType<Table>().Where(table => table.TextColumns == 1))
            Assert.Distinct(table.Rows.Select(row => row[0].Text));
        foreach (var drawing in blocks.OfType<Figure>().SelectMany(figure => figure.Drawings))
        {
            var labels = drawing.Shapes.OfType<Label>().ToList();
            Assert.All(labels, label =>
                Assert.True(
                    Math.Abs(label.X - drawing.Width / 2) + label.Width / 2 <= drawing.Width / 2
                        && label.Y > 5
                        && label.Y < drawing.Height - 5,
                    $"{drawing.Description}: {label}"
                )
            );
            Assert.Empty(
                from first in labels.Index()
                from second in labels.Skip(first.Index + 1)
                where
                    Math.Abs(first.Item.X - second.X) < (first.Item.Width + second.Width) / 2
                    && Math.Abs(first.Item.Y - second.Y) < second.Size
                select (drawing.Description, first.Item.Text, second.Text)
            );
        }
    }

    private string WordText(string file, int tables, int figures)
    {
        using var document = WordprocessingDocument.Open(At(file), isEditable: false);
        Assert.Empty(
            new OpenXmlValidator(FileFormatVersions.Office2016)
                .Validate(document, Token)
                .Take(5)
                .Select(error => $"{error.Path?.XPath}: {error.Description}")
        );
        var body = document.MainDocumentPart!.Document!.Body!;
        Assert.True(
            body.Elements<Word.Table>().Count() >= tables && body.Descendants<Word.Drawing>().Count() >= figures
        );
        var main = document.MainDocumentPart;
        Assert.Equal(body.Descendants<Word.Drawing>().Count(), main.ImageParts.Count());
        Assert.Equal("15", main.DocumentSettingsPart!.Settings!.Descendants<Word.CompatibilitySetting>().Single().Val);
        return body.InnerText;
    }
}
