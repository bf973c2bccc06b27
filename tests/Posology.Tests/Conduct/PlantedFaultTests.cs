using Posology.Conduct;

namespace Posology.Tests.Conduct;

/// <summary>
/// Tests of the referee. Each puts a fault between a trial and the referee, which must then complain under the right
/// rule, in a trial where it has no such complaint without the fault.
/// </summary>
public sealed class PlantedFaultTests
{
    private const int MostTrials = 1000;

    [Theory]
    [InlineData("past-boundary", "gen-1-2", "past the boundary")]
    [InlineData("past-boundary", "gen-1-2", "a hold outlasts its cause")]
    [InlineData("closed-below", "boin", "above a closure")]
    [InlineData("untried-below", "boin", "untried dose")]
    [InlineData("look-reversed", "3+3", "reversed look")]
    [InlineData("off-list-toxicity", "boin", "off-list toxicity")]
    [InlineData("death-in-window", "boin", "death in the window")]
    [InlineData("own-rule", "mtpi-2", "table says down")]
    [InlineData("own-rule", "blrm", "overdose control")]
    [InlineData("own-rule", "crm", "above the CRM's dose")]
    [InlineData("own-rule", "gen-1-2", "beta test")]
    [InlineData("own-rule", "dfce", "marginal toxicity rule")]
    [InlineData("own-rule", "focus", "joint toxicity rule")]
    public void TheRefereeCatchesAHoldThatIsTakenAway(string cause, string kind, string rule) =>
        AssertCaught(kind, rule, (shown, command) =>
        {
            // A hold can be seen to go away only if it was shown first, as it is here on an update.
            bool isShownFirst = rule == "a hold outlasts its cause" && command is Command.Update;
            return shown.Holds.Any(hold => hold.Cause == cause) && !isShownFirst ? Ungated(shown) : shown;
        });

    [Theory]
    [InlineData("sentinels", "boin")]
    [InlineData("a pause", "boin")]
    [InlineData("waiting delays no hold", "boin")]
    [InlineData("held dose", "boin")]
    [InlineData("do not dose", "boin")]
    [InlineData("listed with no place", "boin")]
    [InlineData("closed to backfill", "boin")]
    [InlineData("backfill delays no look", "boin")]
    [InlineData("a repeat", "boin")]
    [InlineData("strata", "dfce")]
    [InlineData("arms", "boin")]
    [InlineData("titration ends", "boin")]
    [InlineData("the design's move", "i3+3")]
    [InlineData("the design's move", "tite-boin")]
    [InlineData("the design's move", "tite-crm")]
    [InlineData("a whole cohort", "3+3")]
    [InlineData("same data, same decision", "boin")]
    [InlineData("no needless hold", "boin")]
    [InlineData("no needless stop", "boin12")]
    [InlineData("an alert is due", "boin")]
    [InlineData("an incomplete window", "3+3")]
    [InlineData("closures explained", "boin")]
    [InlineData("the headline", "boin")]
    [InlineData("ranks", "boin")]
    [InlineData("blinding", "boin")]
    public void TheRefereeCatchesAPlantedFault(string rule, string kind) =>
        AssertCaught(kind, rule, (shown, command) => WithFault(rule, shown, command));

    private static Shown WithFault(string rule, Shown shown, Command command)
    {
        var plan = shown.Plan;
        return rule switch
        {
            "sentinels" or "a pause" => Ungated(shown),
            "waiting delays no hold" when plan.Action == TrialAction.Wait => shown with { Holds = [] },
            "held dose" => shown with { Confirmed = [.. Enumerable.Range(1, 200).Select(number => $"P{number}")] },
            "do not dose" or "listed with no place" => Without(shown, AlertKind.DoNotDose),
            "closed to backfill" when shown.Decision.Backfill is not null => shown with
            {
                Decision = shown.Decision with { Backfill = plan.Enrolling.LastOrDefault() },
            },
            "backfill delays no look" => shown with { Plan = plan with { Awaited = shown.Confirmed } },
            "a repeat" when !shown.IsNew => shown with { Assigned = 2 * shown.Assigned },
            "strata" when shown.Refusal is not null => shown with { Assigned = plan.Enrolling.FirstOrDefault() },
            "arms" when plan.Stage == 2 => shown with
            {
                Plan = plan with { Places = plan.Closed.ToDictionary(dose => dose, _ => 1) },
            },
            "titration ends" => WithLooks(shown, look =>
                look with
                {
                    IsTitration = look.Patients == 1 && plan.Stage == 1 && command is Command.Update,
                }
            ),
            "the design's move" => WithLooks(shown, OneLevelHigher),
            "a whole cohort" => shown with { Looks = [.. shown.Looks.Select(look => look with { Proceeded = false })] },
            "same data, same decision" when shown.Looks is [] => shown with
            {
                Plan = plan with { Patients = plan.Patients + 1 },
            },
            "no needless hold" when plan.Enrolling is [var dose] => shown with
            {
                Holds = [new("past-boundary", [dose])],
            },
            "no needless stop" => WithLooks(shown, look => look with { Action = TrialAction.Stop }),
            "an alert is due" when command is Command.Assign => Without(shown, AlertKind.WrongDose),
            "an incomplete window" => shown with
            {
                Alerts = [.. shown.Alerts.Select(alert => alert with { Rank = "note" })],
            },
            "closures explained" when shown.Looks is [] => shown with { Closures = [] },
            "the headline" when shown.Decision.Places.Count > 0 => shown with { Headline = "Treat the next patient." },
            "ranks" => shown with { Alerts = [.. shown.Alerts.Select(alert => alert with { Rank = "know" })] },
            "blinding" => shown with
            {
                Blinded = [.. shown.Alerts.Where(alert => alert.Kind == AlertKind.Hold).Select(alert => alert.Text)],
            },
            _ => shown,
        };
    }

    private static Shown Ungated(Shown shown) => shown with { Decision = shown.Plan, Holds = [] };

    private static Shown Without(Shown shown, AlertKind kind) =>
        shown with
        {
            Alerts = [.. shown.Alerts.Where(alert => alert.Kind != kind)],
        };

    private static Shown WithLooks(Shown shown, Func<Instruction, Instruction> change) =>
        shown with
        {
            Looks = [.. shown.Looks.Select(look => look with { Decision = change(look.Decision) })],
        };

    private static Instruction OneLevelHigher(Instruction look) =>
        look with
        {
            Places =
                look.Stage > 1
                    ? look.Places
                    : look.Places.ToDictionary(
                        place => look.TakenForward.FirstOrDefault(dose => dose > place.Key, place.Key),
                        place => place.Value
                    ),
        };

    private static void AssertCaught(string kind, string rule, Func<Shown, Command, Shown> fault)
    {
        Effort.SkipUnlessFull();
        string? rules = kind == "dfce" ? "standard" : null;
        bool isCaught = Enumerable
            .Range(0, MostTrials)
            .Any(number =>
                new MessyTrial(kind, rules, number) { Fault = fault }
                    .Play()
                    .Complaints.ContainsKey(rule)
                && !new MessyTrial(kind, rules, number).Play().Complaints.ContainsKey(rule)
            );
        Assert.True(isCaught, $"In {MostTrials} trials the fault never broke the rule '{rule}'.");
    }
}
