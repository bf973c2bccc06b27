using Posology.Configuration;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>Builds a scenario from its table.</summary>
internal static class ScenarioReader
{
    /// <summary>Null if the study has a problem, here or earlier.</summary>
    public static Scenario? Read(
        SettingsReader table,
        int position,
        Protocol protocol,
        Settings sharedTruth,
        Utility utility,
        bool needsBiomarker
    )
    {
        int count = protocol.DoseCount;
        string usualName = Invariant($"{position + 1}"),
            name =
                table.Text("name", usualName, "Name shown in results; it also seeds the virtual patients") ?? usualName;
        double[]? biomarker = ByDose(
            "biomarker_mean",
            Bounds.Any,
            "Mean biomarker at each dose (of its log, if logs are taken)",
            required: needsBiomarker
        ) ?? (needsBiomarker ? null : [.. protocol.Doses.Select(_ => protocol.Biomarker.Centre)]);
        double[]? toxicity = ByDose("toxicity", Bounds.Probability, "Toxicity rate at each dose", required: true);
        double[]? response = ByDose("response", Bounds.Probability, "Response rate at each dose", required: true);
        double[]? rmst = ByDose("rmst", Bounds.Positive, "RMST at each dose", required: !table.Has("weibull_rate"));
        double[]? rate = ByDose(
            "weibull_rate",
            Bounds.Positive,
            "Survival rate parameter at each dose, in place of the RMST"
        );
        double[]? stable = ByDose(
            "stable_disease",
            Bounds.Probability,
            "Rate of stable disease, for Gen 1-2; by default every non-responder has it"
        );
        var levels = Bounds.Whole(1, Math.Max(1, count));
        double[]? optimal = table.Numbers(
            "optimal",
            levels,
            "Levels that it is correct to select; by default worked out from the limits"
        );
        double? lowestActive = table.OptionalNumber(
            "lowest_active",
            levels,
            "Level of the true step, for calibrating c_B"
        );
        var truth = Truth.Read(table.Table("truth", sharedTruth), protocol);

        double horizon = protocol.Limits.RmstHorizon,
            least = horizon * (truth.CureFraction + 1e-4),
            most = horizon * (1 - 1e-6);
        if (table.Has("rmst") && table.Has("weibull_rate"))
            table.Reject("weibull_rate", "give either rmst or weibull_rate, not both");
        foreach (double time in (rmst ?? []).Where(time => time > most || time < least).Take(1))
        {
            table.Reject(
                "rmst",
                time > most
                    ? Invariant(
                        $"an RMST of {time} is unreachable, since it must be below the rmst_horizon of {horizon}"
                    )
                    : Invariant(
                        $"an RMST of {time} is unreachable, since with a cure_fraction of {truth.CureFraction} it must be above {least:G4}"
                    )
            );
        }

        if (
            stable is not null
            && response is not null
            && stable.Zip(response).Any(pair => pair.First + pair.Second > 1 + 1e-9)
        )
            table.Reject("stable_disease", "with the response rate it exceeds 1 at some dose");
        double[] scaled = [.. (biomarker ?? []).Select(protocol.Biomarker.Standardise)];
        double spread = truth.BiomarkerSd / protocol.Biomarker.Scale;
        if (!protocol.Biomarker.HasPriors && scaled.Append(spread).Any(size => Math.Abs(size) > 1e12))
            table.Reject("biomarker_mean", "it is too large to compute with; give it in a larger unit");
        if (protocol.Biomarker.HasPriors && BiomarkerScale.Doubt(scaled, spread) is { } doubt)
        {
            if (scaled.Any(mean => Math.Abs(mean) > 1000) || spread > 100)
                table.Reject("biomarker_mean", doubt);
            else
                table.Warn("biomarker_mean", doubt);
        }

        bool isInRange =
            protocol.Biomarker.HasPriors && scaled.Length > 0 && BiomarkerScale.Doubt(scaled, spread) is null;
        if (isInRange && protocol.Biomarker.OffCentre(scaled.Average(), spread) is { } advice)
            table.Warn("biomarker_mean", advice);
        if (protocol.Biomarker.Log && biomarker?.Any(mean => Math.Abs(mean) + 10 * truth.BiomarkerSd > 200) == true)
            table.Reject("biomarker_mean", "logs are taken, so give the means of the log biomarker");
        if (table.HasProblems || biomarker is null || toxicity is null || response is null)
            return null;

        DoseTruth[] doses =
        [
            .. Enumerable
                .Range(0, count)
                .Select(dose => new DoseTruth(truth, toxicity[dose], response[dose], horizon, rmst?[dose], rate?[dose])
                {
                    BiomarkerMean = biomarker[dose],
                    ProgressionShare =
                        stable is null || response[dose] == 1 ? 0 : 1 - stable[dose] / (1 - response[dose]),
                }),
        ];
        foreach (
            var (dose, at) in doses.Index().Where(entry => entry.Item.Response < response[entry.Index] - 1e-4).Take(1)
        )
        {
            table.Reject(
                "response",
                Invariant(
                    $"at level {dose + 1} only {at.Response:0.00} of patients could outlive the response window and respond; "
                ) + "lower the rate, lengthen survival, or shorten calendar.response_window"
            );
        }

        return new(
            name,
            protocol,
            truth,
            doses,
            utility,
            optimal is null ? null : DoseSet.Of(optimal.Select(level => (int)level - 1)),
            (int?)lowestActive - 1
        );

        double[]? ByDose(string key, Bounds bounds, string help, bool required = false)
        {
            if (required)
                table.Require(key, "[...] with a number for each dose");
            double[]? values = table.Numbers(key, bounds, help);
            if (values is null || values.Length == count || count == 0)
                return values;
            table.Reject(key, Invariant($"there are {values.Length} values for {count} doses; give one for each dose"));
            return null;
        }
    }
}
