using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Files.Studies;

namespace Posology.Tests.Product;

/// <summary>docs/study-file.md must name every setting in the right section, and state its default truly.</summary>
public sealed partial class StudyFilePageTests
{
    // A study with every table, in which each setting has its default.
    private const string EveryTable = """
        doses = [10, 20, 40, 80, 120]
        random_scenarios = {}
        scenario = [{ biomarker_mean = [1, 2, 3, 4, 5], toxicity = [0.1, 0.1, 0.2, 0.3, 0.4], response = [0.3, 0.3, 0.3, 0.3, 0.3], rmst = [4, 4, 4, 4, 4] }]
        sweep = [{ setting = "limits.min_rmst", values = [2] }]
        patients.table = [{ file = "adsl", columns.dose = "TRT01A" }]
        design = [
          { kind = "demo", stage1 = { crm = {}, blrm = {}, boin12 = {}, interval = {}, tite_crm = {} } },
          { kind = "dfce" },
          { kind = "focus" },
          { kind = "boin", expansion = {} },
          { kind = "3+3" },
          { kind = "u-boin" },
          { kind = "gen-1-2" },
        ]
        """;

    /// <summary>
    /// The start of a setting's path, and the sections that can describe the rest of it. The first that fits applies.
    /// The first section named is the setting's own, and gives its default.
    /// </summary>
    private static readonly (string Start, string[] Sections)[] Homes =
    [
        (@"design\.\d+\.(?=kind$|name$|rules$)", ["Designs"]),
        (@"(design\.\d+\.)?model\.", ["model"]),
        (@"design\.[012]\.stage1\.(?!method|per_dose|ends|toxicity_rule|biomarker_looks)", ["Escalation"]),
        (@"design\.[01]\.", ["DEMO and DFCE"]),
        (@"design\.2\.(?=stage1\.|wait_for)", ["Focus", "DEMO and DFCE"]),
        (@"design\.2\.", ["Focus"]),
        (@"design\.[34]\.", ["Escalation"]),
        (@"design\.5\.", ["U-BOIN"]),
        (@"design\.6\.", ["Gen 1-2"]),
        (@"(scenario\.0\.)?truth\.", ["truth"]),
        (@"scenario\.0\.", ["Scenarios"]),
        (@"random_scenarios\.", ["random_scenarios"]),
        (@"sweep\.0\.", ["sweep"]),
        (@"calendar\.", ["calendar"]),
        (@"calibration\.", ["calibration"]),
        (@"patients\.(table\.0\.|codes\.)?", ["patients"]),
        ("", ["The study"]),
    ];

    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/study-file.md"));

    private static readonly Setting[] Settings =
    [
        .. from setting in StudyFile.Parse(EveryTable).Log.Resolved
        let home = Homes.First(home => Regex.IsMatch(setting.Path, $"^{home.Start}"))
        select new Setting(Regex.Replace(setting.Path, $"^{home.Start}", ""), home.Sections, setting),
    ];

    [Fact]
    public void EverySettingIsNamedInItsSection() => Assert.Empty(Unnamed(Page));

    [Fact]
    public void EveryChoiceIsNamed()
    {
        string manual = Page + File.ReadAllText(Repository.PathOf("docs/method.md"));
        var choices = Settings.Where(setting => setting.Read.Kind == SettingKind.Choice);
        Assert.All(choices.SelectMany(setting => setting.Read.Choices).Distinct(), choice =>
            Assert.Contains($"`{choice}`", manual, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void EveryDefaultGivenAsAValueIsTrue()
    {
        var defaults = Defaults(Page);
        Assert.All(defaults, each =>
            Assert.True(
                each.Stated == each.Actual,
                $"The page gives {each.Path} as {each.Stated}, and it is {each.Actual}."
            )
        );

        // A default that is given in words is not compared. This fails if the tables' layout stops being understood.
        Assert.InRange(defaults.DistinctBy(each => each.Path).Count(), 250, Settings.Length);
    }

    // The page still has stage3.looks, which is no help to a reader who wants expansion.looks.
    [Fact]
    public void AKeyIsMissedThoughEachOfItsWordsIsElsewhere()
    {
        string without = Regex.Replace(Page, @"(`expansion\.doses`.*?)`(expansion\.)?looks`", "$1");
        Assert.Equal(["design.3.expansion.looks", "design.4.expansion.looks"], Unnamed(without).Except(Unnamed(Page)));
    }

    [Fact]
    public void AWrongDefaultIsNoticed() =>
        Assert.Contains(
            ("simulation.seed", "77", "1"),
            Defaults(
                Page.Replace(
                    "## The study\n",
                    "## The study\n| Key | Default |\n| `simulation.seed` | 77 |\n",
                    StringComparison.Ordinal
                )
            )
        );

    private static string[] Unnamed(string page)
    {
        var named = SectionsOf(page)
            .ToDictionary(section => section.Key, section => KeysIn(section.Key, section.Value));
        return
        [
            .. Settings
                .Where(setting =>
                    !setting.Sections.Any(section => named[section].Overlaps([setting.Key, setting.Whole]))
                )
                .Select(setting => setting.Read.Path),
        ];
    }

    private static Dictionary<string, string[]> SectionsOf(string page) =>
        Regex
            .Split(page, "^#+ ", RegexOptions.Multiline)
            .Skip(1)
            .Select(section => section.Split('\n'))
            .ToDictionary(lines => lines[0], lines => lines[1..]);

    // A row's later cells can name more keys, beside the row's own or within them. Prose names a key in full.
    private static HashSet<string> KeysIn(string section, string[] lines) =>
        [
            .. lines.Where(line => !line.StartsWith('|')).SelectMany(Quoted),
            .. from line in lines
            where line.StartsWith("| `", StringComparison.Ordinal)
            let cells = line.Split('|')
            from key in KeysOfRow(section, cells[1])
            from other in cells[2..]
                .SelectMany(Quoted)
                .SelectMany(word => new[] { Beside(key, word), $"{key}.{word}" })
                .Append(key)
            select other,
        ];

    // In "`cutoffs.toxicity`, `response`" the second is short for cutoffs.response, since there is such a setting.
    private static List<string> KeysOfRow(string section, string cell)
    {
        List<string> keys = [];
        foreach (string word in Quoted(cell))
        {
            string beside = Beside(keys.LastOrDefault(""), word);
            keys.Add(Named(section, beside).Any() ? beside : word);
        }

        return keys;
    }

    private static List<(string Path, string Stated, string Actual)> Defaults(string page)
    {
        List<(string, string, string)> defaults = [];
        foreach (var (section, lines) in SectionsOf(page))
        {
            bool hasDefaults = false;
            foreach (
                string[] cells in lines
                    .Where(line => line.StartsWith("| ", StringComparison.Ordinal))
                    .Select(line => line.Split('|'))
            )
            {
                if (cells[1].StartsWith(" Key", StringComparison.Ordinal))
                    hasDefaults = cells[2].Trim() is "Default" or "`standard`";
                else if (hasDefaults)
                    defaults.AddRange(DefaultsOfRow(section, cells[1], cells[2]));
            }
        }

        return defaults;
    }

    // A row has a default for each key, or one for them all. What follows a semicolon is an exception.
    private static IEnumerable<(string, string, string)> DefaultsOfRow(string section, string keyCell, string cell)
    {
        var keys = KeysOfRow(section, keyCell);
        string[] items = CommaOutsideBrackets().Split(cell.Split(';')[0].Trim());
        if (items.Length == 1 && !cell.Contains(';', StringComparison.Ordinal))
            items = [.. keys.Select(_ => items[0])];
        return from pair in keys.Zip(items)
            where items.Length <= keys.Count && Literal().IsMatch(pair.Second)
            let stated = Value().Matches(pair.Second.Replace('−', '-')).Select(value => value.Value)
            from whole in Named(section, pair.First).GroupBy(setting => setting.WholePath)
            where whole.All(setting => setting.Read.Value is not null && !IsSwitchedOff(setting))
            select (
                whole.Key,
                string.Join(' ', stated.Select(Plain)),
                string.Join(' ', whole.Select(setting => Plain(setting.Read.Value)))
            );

        // This 3+3 has no expansion, which it records as an expansion of no doses.
        static bool IsSwitchedOff(Setting setting) => setting.Read.Path == "design.4.expansion.doses";
    }

    private static IEnumerable<Setting> Named(string section, string key) =>
        Settings.Where(setting => setting.Sections[0] == section && (setting.Key == key || setting.Whole == key));

    private static string Plain(object? value) =>
        value switch
        {
            bool flag => flag ? "true" : "false",
            string text => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? $"{number}" : text,
            System.Collections.IEnumerable list => string.Join(' ', list.Cast<object>().Select(Plain)),
            _ => $"{value}",
        };

    private static string Beside(string key, string word) => key[..(key.LastIndexOf('.') + 1)] + word;

    private static IEnumerable<string> Quoted(string text) =>
        Regex.Matches(text, @"`([\w.]+)`").Select(match => match.Groups[1].Value);

    [GeneratedRegex(@", (?![^(\[{]*[)\]}])")]
    private static partial Regex CommaOutsideBrackets();

    // Such as 0.3, true, 12 months, `poisson`, `[0.5]` or normal (0, 10).
    [GeneratedRegex(@"^(−?[\d.]+( months?)?|true|false|`[^`]+`|(normal |gamma )?\(−?[\d.]+, [\d.]+\))$")]
    private static partial Regex Literal();

    [GeneratedRegex(@"(?<=[`""])[a-z][\w-]*(?=[`""])|-?\d[\d.]*|^true|^false")]
    private static partial Regex Value();

    // The two numbers of a prior or of a utility are described together.
    [GeneratedRegex(@"(?<!^survival)\.shape$|\.(mean|variance|rate)$|(?<=\.utility)\.(neither|both)$")]
    private static partial Regex PartOfAPair();

    /// <param name="Key">Its path as its section writes it.</param>
    private sealed record Setting(string Key, string[] Sections, ResolvedSetting Read)
    {
        /// <summary>The key of the pair that it belongs to, or else its own.</summary>
        public string Whole { get; } = PartOfAPair().Replace(Key, "");

        public string WholePath => Read.Path[..^(Key.Length - Whole.Length)];
    }
}
