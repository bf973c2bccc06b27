using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Models;

namespace Posology.Tests.Conduct;

/// <summary>
/// Random studies of every design, run through late and corrected outcomes, wrong doses, extra patients, skipped
/// updates, overrides and amendments. Set POSOLOGY_MESSY_TRIALS for more trials of each design.
/// </summary>
public sealed class MessyTrialTests
{
    private static readonly int TrialsOfEach = int.Parse(
        Environment.GetEnvironmentVariable("POSOLOGY_MESSY_TRIALS") ?? "60",
        null
    );

    [Theory]
    [MemberData(nameof(RandomStudies.Kinds), MemberType = typeof(RandomStudies))]
    public void NoMishapLeadsToAnUnsafeDose(string kind, string? rules)
    {
        // The trials must be messy enough to mean something.
        string[] expected =
        [
            "Hold: PastBoundary",
            "Hold: ClosedBelow",
            "Hold: UntriedBelow",
            "Hold: LookReversed",
            "DoNotDose",
            "UnplannedDose",
        ];
        var met = Play(kind, rules, TrialsOfEach, (text, seed) => new(text, seed, new Fits(Precision.Simulation)));
        Assert.Empty(expected.Except(met));
        if (kind is "boin" or "crm")
            Assert.Contains("Backfill", met);
    }

    [Theory]
    [InlineData(
        "no gate",
        "past the boundary|above the committee's closure|above an untried dose|stands on|went away|sentinel|pause"
    )]
    [InlineData("assigned patients unguarded", "is named|is above|went away")]
    [InlineData("alerts left over", "has no alert|alert is untrue")]
    [InlineData("closures unexplained", "Nothing says who closed")]
    public void TheRefereeCatchesAFaultThatIsPutBack(string fault, string complaint)
    {
        var caught = Assert.Throws<InvalidOperationException>(() => Play("demo", "standard", 40, (text, seed) => new(
                    text,
                    seed,
                    new Fits(Precision.Simulation)
                )
                {
                    Fault = (shown, request, position) =>
                        fault switch
                        {
                            "no gate" => shown with { Decision = StoredDecision.From(position.Plan) },
                            "assigned patients unguarded" => shown with { Barred = [] },
                            "alerts left over" when request is AssignRequest => shown with
                            {
                                Alerts = Array.Empty<Alert>(),
                            },
                            "closures unexplained" when !position.Plan.IsLook => shown with { Closures = [] },
                            _ => shown,
                        },
                }));
        Assert.Matches(complaint, caught.InnerException!.InnerException!.Message);
    }

    private static HashSet<string> Play(string kind, string? rules, int trials, Func<string, int, MessyTrial> make)
    {
        HashSet<string> met = [];
        int seed = 0;
        RandomStudies
            .Of(kind, rules)
            .Check(trials, text =>
            {
                var trial = make(text, seed += 2);
                trial.Play();
                met.UnionWith(trial.Met);
            });
        return met;
    }
}
