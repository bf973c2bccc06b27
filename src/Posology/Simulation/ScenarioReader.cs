using Posology.Configuration;
using Posology.Designs;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>Builds a scenario from its table.</summary>
/// <param name="designs">The study's. It must give the outcomes that they use, or are scored on.</param>
internal sealed class ScenarioReader(SettingsReader table, Protocol protocol, IReadOnlyList<BuiltInDesign> designs)
{
    // The rate of a scenario that gives no survival: nobody has the event.
    private const double NoEvents = 1e-30;

    /// <summary>The ways to give survival, of which a scenario takes one.</summary>
    public static string[] SurvivalKeys { get; } = ["median", "surviving", "rmst", "weibull_rate"];

    /// <summary>The keys that have a value for each dose.</summary>
    public static string[] DoseKeys { get; } =
    ["biomarker_mean", "toxicity", "response", "stable_disease", .. SurvivalKeys];

    /// <summary>Null if the study has a problem, here or earlier.</summary>
    /// <param name="position">Its place in the study, from 0.</param>
    public Scenario? Read(int position, Settings sharedTruth, Utility utility)
    {
        string usualName = Invariant($"{position + 1}");
        string name = table.Text("name", usualName, "Name shown in results; it also seeds the virtual patients")
            ?? usualName;
        string? rationale = table.Text(
            "rationale",
            null,
            "Why it is plausible or worth guarding against, for the report"
        );
        double[]? biomarker = ByDose(
            "biomarker_mean",
            Bounds.Any,
            "Mean biomarker at each dose (of its log, if logs are taken)",
            Outcomes.Biomarker
        );
        double[]? toxicity = ByDose("toxicity", Bounds.Probability, "Toxicity rate at each dose", Outcomes.Toxicity);
        double[]? response = ByDose("response", Bounds.Probability, "Response rate at each dose", Outcomes.Response);
        double[]? median = ByDose("median", Bounds.Positive, "Median survival at each dose");
        double[]? surviving = ByDose(
            "surviving",
            Bounds.OpenProbability,
            "Share surviving to a set time at each dose, in place of the median"
        );
        double survivingAt = table.Number(
            "surviving_at",
            protocol.Limits.RmstHorizon / 2,
            Bounds.Positive,
            "Time at which the share surviving is given, or shown"
        );
        double[]? rmst = ByDose("rmst", Bounds.Positive, "RMST at each dose, in place of the median");
        double[]? rate = ByDose(
            "weibull_rate",
            Bounds.Positive,
            "Survival rate parameter at each dose, in place of the median"
        );
        double[]? stable = ByDose(
            "stable_disease",
            Bounds.Probability,
            "Rate of stable disease, for Gen 1-2; by default every non-responder has it"
        );
        var levels = Bounds.Whole(1, Math.Max(1, protocol.DoseCount));
        double[]? optimal = table.Numbers(
            "optimal",
            levels,
            "Levels that it is correct to select; by default worked out from the limits"
        );
        int? mtd = DoseIndex("mtd", "Level of the true MTD; by default the highest within the toxicity limit");
        int? lowestActive = DoseIndex("lowest_active", "Level of the true step, for calibrating c_B");
        var ownTruth = table.Raw("truth")?.Content as Settings ?? Settings.Empty;
        var truth = Truth.Read(table.Table("truth", Truth.Inherited(sharedTruth, ownTruth)), protocol);

        CheckSurvivalIsGivenOnce();
        CheckAboveCure("median", median is null ? [] : [0.5], truth);
        CheckAboveCure("surviving", surviving ?? [], truth);
        CheckRmst(rmst ?? [], truth);
        if ((stable ?? []).Zip(response ?? [], (one, other) => one + other).Any(sum => sum > 1 + 1e-9))
            table.Reject("stable_disease", "with the response rate it exceeds 1 at some dose");
        if (biomarker is [_, ..])
            CheckBiomarker(biomarker, truth);
        if (table.HasProblems || toxicity is null)
            return null;

        DoseTruth[] doses = [.. Enumerable.Range(0, protocol.DoseCount).Select(At)];
        CheckResponse(response ?? [], doses);
        var correct = optimal is null ? (DoseSet?)null : DoseSet.Of(optimal.Select(level => (int)level - 1));

        return new(name, protocol, truth, doses, utility, correct, lowestActive)
        {
            Given =
                Outcomes.Toxicity
                | If(biomarker, Outcomes.Biomarker)
                | If(response, Outcomes.Response)
                | If(median ?? surviving ?? rmst ?? rate, Outcomes.Survival),
            Rationale = rationale,
            SurvivingAt = survivingAt,
            StatedMtd = mtd,
        };

        int? DoseIndex(string key, string help) => (int?)table.OptionalNumber(key, levels, help) - 1;

        DoseTruth At(int dose)
        {
            double responds = response?[dose] ?? 0;
            return new(
                truth,
                toxicity[dose],
                responds,
                protocol.Limits.RmstHorizon,
                rmst?[dose],
                rate?[dose] ?? NoEvents,
                LandmarkAt(dose)
            )
            {
                BiomarkerMean = biomarker?[dose] ?? protocol.Biomarker.Centre,
                ProgressionShare = stable is null || responds == 1 ? 0 : 1 - stable[dose] / (1 - responds),
            };
        }

        Landmark? LandmarkAt(int dose)
        {
            if (median is not null)
                return new(median[dose], Share: 0.5);
            return surviving is null ? null : new(survivingAt, surviving[dose]);
        }

        static Outcomes If(double[]? values, Outcomes outcome) => values is null ? Outcomes.None : outcome;
    }

    /// <summary>The end of a sentence that names the designs which need an outcome; null if it may be left out.</summary>
    private string? WhoNeeds(Outcomes outcome)
    {
        if (outcome == Outcomes.Toxicity)
            return "";
        string[] names =
        [
            .. designs.Where(design => (design.Needs & outcome) != 0).Select(design => $"'{design.Name}'"),
        ];
        return names.Length == 0
            ? null
            : $", since design {Phrases.Some(names)} {(names.Length == 1 ? "needs" : "need")} it";
    }

    private double[]? ByDose(string key, Bounds bounds, string help, Outcomes outcome = Outcomes.None)
    {
        if (WhoNeeds(outcome) is { } who)
            table.Require(key, $"[...] with a number for each dose{who}");
        double[]? values = table.Numbers(key, bounds, help);
        int count = protocol.DoseCount;
        if (values is null || values.Length == count || count == 0)
            return values;
        table.Reject(key, Invariant($"there are {values.Length} values for {count} doses; give one for each dose"));
        return null;
    }

    private void CheckSurvivalIsGivenOnce()
    {
        string[] given = Array.FindAll(SurvivalKeys, table.Has);
        if (given.Length > 1)
            table.Reject(given[^1], $"give either {given[0]} or {given[^1]}, not both");
        if (given.Length == 0 && WhoNeeds(Outcomes.Survival) is { } who)
            table.Reject(
                "rmst",
                $"this setting is missing; add rmst = [...] or median = [...], with a number for each dose{who}"
            );
        if (table.Has("surviving"))
            table.Require("surviving_at", "6, the time to which those shares survive");
    }

    private void CheckAboveCure(string key, double[] shares, Truth truth)
    {
        if (shares.Any(share => share < truth.CureFraction + 1e-4))
            table.Reject(
                key,
                Invariant($"survival never falls to {shares.Min()} with a cure_fraction of ")
                    + Invariant($"{truth.CureFraction}; give rmst, or lower the fraction")
            );
    }

    private void CheckRmst(double[] rmst, Truth truth)
    {
        double horizon = protocol.Limits.RmstHorizon;
        double least = horizon * (truth.CureFraction + 1e-4);
        if (rmst.Any(time => time > horizon * (1 - 1e-6)))
            table.Reject(
                "rmst",
                Invariant(
                    $"an RMST of {rmst.Max()} is unreachable, since it must be below the rmst_horizon of {horizon}"
                )
            );
        else if (rmst.Any(time => time < least))
            table.Reject(
                "rmst",
                Invariant($"an RMST of {rmst.Min()} is unreachable, ")
                    + Invariant($"since with a cure_fraction of {truth.CureFraction} it must be above {least:G4}")
            );
    }

    private void CheckBiomarker(double[] means, Truth truth)
    {
        const string Key = "biomarker_mean";
        var scale = protocol.Biomarker;
        double[] scaled = Array.ConvertAll(means, scale.Standardise);
        double spread = truth.BiomarkerSd / scale.Scale;
        if (scale.Log && means.Any(mean => Math.Abs(mean) + 10 * truth.BiomarkerSd > 200))
            table.Reject(Key, "logs are taken, so give the means of the log biomarker");
        if (!scale.HasPriors)
        {
            if (scaled.Append(spread).Any(size => Math.Abs(size) > 1e12))
                table.Reject(Key, "it is too large to compute with; give it in a larger unit");
            return;
        }

        if ((BiomarkerScale.Doubt(scaled, spread) ?? scale.OffCentre(scaled.Average(), spread)) is not { } doubt)
            return;
        if (scaled.Any(mean => Math.Abs(mean) > 1000) || spread > 100)
            table.Reject(Key, doubt);
        else
            table.Warn(Key, doubt);
    }

    private void CheckResponse(double[] stated, DoseTruth[] doses)
    {
        var beyondReach = DoseSet.Below(stated.Length).Where(dose => doses[dose].Response < stated[dose] - 1e-4);
        if (beyondReach.IsEmpty)
            return;
        int dose = beyondReach.Lowest;
        table.Reject(
            "response",
            Invariant(
                $"at level {dose + 1} only {doses[dose].Response:0.00} of patients could outlive the response window and respond; "
            ) + "lower the rate, lengthen survival, or shorten calendar.response_window"
        );
    }
}
