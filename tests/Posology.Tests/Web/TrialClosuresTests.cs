using Posology.Cli.Web;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Tests.Web;

/// <summary>An analysis on the page leaves out the doses that its own study's trials have closed.</summary>
public sealed class TrialClosuresTests : Scratch
{
    private const string Study = "doses = [10, 20, 40]\n[[design]]\nkind = \"boin\"\n";

    [Fact]
    public void OnlyATrialOfTheSameStudyGivesClosuresAndEveryDoubtIsNamed()
    {
        Start("another.trial", Study + "cohorts = 4", closed: 1);
        Start("ours.trial", Study, closed: 2)
            .Amend(
                TomlFile.FromText(Study.Replace("[10", "[5, 10", StringComparison.Ordinal), "amended"),
                "A lower dose"
            );
        Write("damaged.trial", "not a record");

        var closures = new TrialClosures(new(Folder), StudyFile.Parse(Study + "[patients]\ndose_as = \"level\""));
        Assert.Equal(["ours.trial"], closures.Records);
        var (closed, notices) = closures.In(null);
        Assert.Equal([2], closed);
        Assert.All(["ours.trial has closed level 3", "another.trial", "damaged.trial cannot be read"], words =>
            Assert.Contains(notices, notice => notice.Contains(words, StringComparison.Ordinal))
        );
        Assert.Throws<InvalidInputException>(() => closures.In("another.trial"));
    }

    private TrialRecord Start(string name, string study, int closed)
    {
        var record = new TrialRecord(At(name), "the statistician");
        record.Start(TomlFile.FromText(study, "study"));
        record.Override(new() { CloseDoseIndexes = [closed] }, "The committee's wish");
        return record;
    }
}
