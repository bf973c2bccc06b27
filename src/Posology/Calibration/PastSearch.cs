using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Posology.Configuration;

namespace Posology.Calibration;

/// <summary>
/// The search that gave a study one of its designs. The study carries it as its [calibrated] table, so that every later
/// report can show it. It changes no figure and no decision.
/// </summary>
/// <param name="Design">The winner's name.</param>
/// <param name="Settings">A digest of the winner's table, which shows if it has been edited since.</param>
internal sealed record PastSearch(string Design, string Settings, CalibrationOutcome Outcome)
{
    public const string Key = "calibrated";
    private const string Seal = "seal";
    private const int MostOnFrontier = 25;

    private static readonly JsonSerializerOptions Spelling = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    // A search's figures rest on all of a study but these.
    private static readonly string[] BesideThePoint =
    [
        "format",
        "title",
        "design",
        "sweep",
        "simulation",
        "patients",
        "strata",
        "dose_unit",
        Key,
    ];

    /// <summary>A digest of the doses, limits, scenarios and goal that it was run with; null up to version 1.1.0.</summary>
    public string? Basis { get; init; }

    /// <summary>Keeps the starting design, the winner and the frontier.</summary>
    public static PastSearch Of(string design, Settings table, Settings study, CalibrationOutcome outcome)
    {
        var frontier = outcome
            .Candidates.Where(candidate => candidate.OnFrontier)
            .OrderBy(candidate => candidate.CorrectPercent)
            .TakeLast(MostOnFrontier)
            .ToHashSet();
        var kept = outcome.Candidates.Where(candidate =>
            candidate.Number == 0 || candidate.Number == outcome.Winner || frontier.Contains(candidate)
        );
        var brief = outcome with
        {
            Candidates = [.. kept],
            Tried = outcome.Candidates.Length,
            Finished = outcome.Finishers().Length,
        };
        return new(design, Digest(table), brief) { Basis = BasisOf(study) };
    }

    /// <summary>Null if the study has none, or it has been altered.</summary>
    public static PastSearch? Read(SettingsReader study)
    {
        if (study.Raw(Key) is not { } value)
            return null;
        if (value.Content is Settings table && Digest(table.Without(Seal)).Equals(table[Seal]?.Content))
            return ToJson(value).Deserialize<PastSearch>(Spelling);
        study.Warn(
            Key,
            "this table is not as calibrate wrote it, so reports leave the search out; remove it, or calibrate again"
        );
        return null;
    }

    public bool Gave(Settings table) => Settings == Digest(table);

    /// <summary>Whether the study is as it was when the search was run; null if that is not known.</summary>
    public bool? WasRunIn(Settings study) => Basis is null ? null : Basis == BasisOf(study);

    public Settings ToSettings()
    {
        var table = (Settings)FromJson(JsonSerializer.SerializeToNode(this, Spelling)!);
        return table.With(Seal, Digest(table));
    }

    private static string BasisOf(Settings study) =>
        Digest(BesideThePoint.Aggregate(study, (rest, key) => rest.Without(key)));

    // A writer may put a table's keys in another order, so the digest sorts them.
    private static string Digest(Settings table) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(ToJson(new(table)).ToJsonString())))[..16];

    private static object FromJson(JsonNode node) =>
        node.GetValueKind() switch
        {
            JsonValueKind.Object => new Settings([
                .. node.AsObject()
                    .Select(entry => KeyValuePair.Create(entry.Key, SettingValue.From(FromJson(entry.Value!)))),
            ]),
            JsonValueKind.Array => node.AsArray().Select(item => FromJson(item!)).ToArray(),
            JsonValueKind.Number => Math.Round(node.GetValue<double>(), 4),
            JsonValueKind.String => node.GetValue<string>(),
            _ => node.GetValue<bool>(),
        };

    private static JsonNode ToJson(SettingValue value) =>
        value.Content switch
        {
            Settings table => new JsonObject(
                table
                    .Entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
                    .Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)ToJson(entry.Value)))
            ),
            ImmutableArray<SettingValue> list => new JsonArray([.. list.Select(ToJson)]),
            double number when double.IsInteger(number) && Math.Abs(number) < long.MaxValue => (long)number,
            double number when double.IsFinite(number) => number,
            bool flag => flag,
            _ => SettingsText.Brief(value),
        };
}
