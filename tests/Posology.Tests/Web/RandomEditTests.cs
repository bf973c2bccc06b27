using System.Net;
using System.Text.RegularExpressions;

namespace Posology.Tests.Web;

/// <summary>
/// Two tabs that are seldom reloaded edit one study at random, while its file changes and the server restarts. After
/// each step the draft and the file must be those of a plain model, in which a figure cannot move.
/// </summary>
public sealed partial class RandomEditTests : EditorTest
{
    private readonly HashSet<string> met = [];
    private Random random = new(0);
    private int figures;

    private PlainStudy file = null!;
    private PlainStudy draft = null!;
    private PlainStudy draftsBase = null!;

    // Each edit, with the draft before it. Edits that follow one another in one field are one.
    private Stack<(string? Field, PlainStudy Before)> history = [];

    private bool HasClash => !Same(draft, draftsBase) && !Same(file, draftsBase);

    [Fact]
    public async Task NoFigureMovesAndNoneIsLostUnasked()
    {
        for (int seed = 0; seed < Effort.Count(quick: 3, full: 30); seed++)
            await Play(seed);
        string[] expected =
        [
            "cell after a move",
            "cell refused",
            "cell questioned",
            "doses",
            "removed",
            "renamed",
            "undone",
            "stale button",
            "clash",
            "saved",
            "restart",
        ];
        Assert.Empty(expected.Except(met));
    }

    private static bool Same(PlainStudy first, PlainStudy second) => $"{first}" == $"{second}";

    [GeneratedRegex("name=\"seen\" value=\"(\\w+)\"")]
    private static partial Regex SeenField();

    private async Task Play(int seed)
    {
        random = new(seed);
        if (Directory.Exists(At(".posology-drafts")))
            Directory.Delete(At(".posology-drafts"), recursive: true);
        var cells =
            from name in new[] { "a", "b", "c" }
            from dose in new double[] { 20, 40, 60 }
            select KeyValuePair.Create((name, dose), Figure());
        file = draft = draftsBase = new([20, 40, 60], ["a", "b", "c"], cells.ToImmutableDictionary(), ["# first"]);
        history = [];
        Write("study.toml", $"{file}");
        View[] tabs = [await Reload(), await Reload()];
        for (int step = 0; step < 120; step++)
        {
            int tab = random.Next(2);
            bool isReloaded = await Step(tabs[tab]);
            if (isReloaded || random.Next(4) == 0)
                tabs[tab] = await Reload();
            Assert.Equal($"{draft}", $"{PlainStudy.Read(await DraftText())}");
            Assert.Equal($"{file}", $"{PlainStudy.Read(Read("study.toml"))}");
        }
    }

    /// <returns>Whether the tab is reloaded by it.</returns>
    private async Task<bool> Step(View tab)
    {
        string scenario = tab.Study.Scenarios[random.Next(tab.Study.Scenarios.Count)];
        string section = $"scenario.{tab.Study.Scenarios.IndexOf(scenario)}";
        int choice = random.Next(24);
        await (
            choice switch
            {
                < 11 => TypeCell(tab, scenario, section),
                < 13 => TypeDoses(tab),
                13 => Rename(scenario, section),
                14 => Add(),
                15 => Remove(tab, scenario, section),
                16 or 17 => Undo(tab),
                18 or 19 => Save(),
                20 => ChangeOnDisk(),
                21 or 22 => Settle(tab),
                _ => Restarting(),
            }
        );
        return choice is >= 14 and not (20 or 23);
    }

    private async Task TypeCell(View tab, string scenario, string section)
    {
        // Blanks are filled first, so that the study can be saved now and then.
        double dose = tab
            .Study.Doses.OrderBy(each => (tab.Study.Cell(scenario, each).Length > 0, random.Next()))
            .First();
        double rate = Figure();
        string[] edit = [$"path={section}.toxicity", $"of={scenario}", $"dose={dose}", Invariant($"value={rate}")];
        var reply = await Post($"{StudyAddress}/set", [.. edit, $"was={tab.Study.Cell(scenario, dose)}"]);
        if (!draft.Scenarios.Contains(scenario) || !draft.Doses.Contains(dose))
        {
            Expect(HttpStatusCode.BadRequest, reply, "cell refused");
            return;
        }

        if (draft.Cell(scenario, dose) != tab.Study.Cell(scenario, dose))
        {
            Expect(HttpStatusCode.Conflict, reply, "cell questioned");
            if (random.Next(2) == 0)
                return;
            reply = await Post($"{StudyAddress}/set", [.. edit, $"was={draft.Cell(scenario, dose)}"]);
        }

        bool hasMoved =
            section != $"scenario.{draft.Scenarios.IndexOf(scenario)}"
            || draft.Doses.IndexOf(dose) != tab.Study.Doses.IndexOf(dose);
        Expect(HttpStatusCode.OK, reply, hasMoved ? "cell after a move" : "cell");
        Edit($"{scenario} {dose}", study => study with { Rates = study.Rates.SetItem((scenario, dose), rate) });
    }

    private async Task TypeDoses(View tab)
    {
        double dose = 10 * random.Next(1, 8);
        var old = tab.Study.Doses;
        var doses = old.SymmetricExcept([dose]);
        var reply = await Post(
            $"{StudyAddress}/set",
            "path=doses",
            $"value={string.Join(", ", doses)}",
            $"was={string.Join(", ", old)}"
        );
        bool isAsSeen = draft.Doses.SetEquals(old) || draft.Doses.SetEquals(doses);
        if (doses.Count < 2 || !isAsSeen)
        {
            Expect(doses.Count < 2 ? HttpStatusCode.BadRequest : HttpStatusCode.Conflict, reply, "doses refused");
            return;
        }

        Expect(HttpStatusCode.OK, reply, "doses");
        Edit("doses", study => study.WithDoses(doses));
    }

    private async Task Rename(string scenario, string section)
    {
        string name = $"named {++figures}";
        var reply = await Post(
            $"{StudyAddress}/set",
            $"path={section}.name",
            $"of={scenario}",
            $"was={scenario}",
            $"value={name}"
        );
        int place = draft.Scenarios.IndexOf(scenario);
        Expect(
            place < 0 ? HttpStatusCode.BadRequest : HttpStatusCode.OK,
            reply,
            place < 0 ? "rename refused" : "renamed"
        );
        if (place >= 0)
            Edit($"name {place}", study =>
                study.Copying(study.Scenarios[place], name, place).Without(study.Scenarios[place])
            );
    }

    private async Task Add()
    {
        if (draft.Scenarios.Count > 3)
            return;
        await Act("do=scenario");
        string name = PlainStudy.Read(await DraftText()).Scenarios[^1];
        Edit(null, study => study.Copying(study.Scenarios[^1], name, study.Scenarios.Count));
    }

    private async Task Remove(View tab, string scenario, string section)
    {
        if (tab.Study.Scenarios.Count > 1 && await Press(tab, "do=remove", $"section={section}", $"of={scenario}"))
        {
            met.Add("removed");
            Edit(null, study => study.Without(scenario));
        }
    }

    private async Task Undo(View tab)
    {
        if (!await Press(tab, "do=undo") || !history.TryPop(out var last))
            return;
        met.Add("undone");
        draft = last.Before;
        EndTyping();
        FollowFileIfUnedited();
    }

    private async Task Save()
    {
        bool canSave = draft.IsWhole && !HasClash;
        Expect(
            canSave ? HttpStatusCode.OK : HttpStatusCode.BadRequest,
            await Act("do=save"),
            canSave ? "saved" : "save refused"
        );
        if (!canSave || Same(file, draft))
            return;
        file = draftsBase = draft;
        EndTyping();
    }

    private Task ChangeOnDisk()
    {
        var changed = random.Next(3) switch
        {
            0 when file.Scenarios.Count > 1 => file.Without(file.Scenarios[0]),
            1 when file.Doses.Count > 2 => file.WithDoses(file.Doses.Remove(file.Doses[0])),
            _ => file with { Rates = file.Rates.SetItem((file.Scenarios[^1], file.Doses[^1]), Figure()) },
        };
        file = changed with { Comments = file.Comments.Add($"# on disk {++figures}") };
        Write("study.toml", $"{file}");
        FollowFileIfUnedited();
        return Task.CompletedTask;
    }

    private async Task Settle(View tab)
    {
        bool prefersFile = random.Next(2) == 0;
        string[] before = Directory.GetFiles(Folder);
        if (!HasClash || !await Press(tab, prefersFile ? "do=prefer-file" : "do=prefer-edits"))
            return;

        met.Add("clash");
        string copy = Assert.Single(Directory.GetFiles(Folder).Except(before));
        Assert.Equal($"{(prefersFile ? draft : file)}", $"{PlainStudy.Read(File.ReadAllText(copy))}");
        draftsBase = file;
        EndTyping();
        if (prefersFile)
            (draft, history) = (file, []);
    }

    private async Task Restarting()
    {
        met.Add("restart");
        await Restart();
    }

    /// <summary>A button may be refused as stale, and must be if the study is not the one that the tab shows.</summary>
    private async Task<bool> Press(View tab, params string[] fields)
    {
        bool isCurrent = tab.Seen == (await Reload()).Seen;
        Assert.False(isCurrent && !Same(tab.Study, draft));
        Expect(
            isCurrent ? HttpStatusCode.OK : HttpStatusCode.BadRequest,
            await Act([.. fields, $"seen={tab.Seen}"]),
            isCurrent ? "button" : "stale button"
        );
        return isCurrent;
    }

    private void Edit(string? field, Func<PlainStudy, PlainStudy> change)
    {
        bool isTyping = field is not null && history.TryPeek(out var last) && last.Field == field;
        var changed = change(isTyping ? history.Peek().Before : draft);
        if (!isTyping && !Same(changed, draft))
            history.Push((field, draft));
        draft = changed;
        FollowFileIfUnedited();
    }

    private void EndTyping() => history = new(history.Reverse().Select(edit => ((string?)null, edit.Before)));

    private void FollowFileIfUnedited()
    {
        if (Same(draft, draftsBase) && !Same(file, draftsBase))
            (draft, draftsBase, history) = (file, file, []);
    }

    private void Expect(HttpStatusCode status, Tab reply, string situation)
    {
        Assert.True(reply.Status == status, $"{situation}: {reply.Status} {reply.Text}");
        met.Add(situation);
    }

    /// <summary>No two are the same, so one that moved would show.</summary>
    private double Figure() => (1000 + ++figures) / 100_000.0;

    private async Task<View> Reload() =>
        new(draft, SeenField().Match((await Open($"{StudyAddress}?section=text")).Html).Groups[1].Value);

    /// <summary>What a tab shows.</summary>
    private sealed record View(PlainStudy Study, string Seen);
}
