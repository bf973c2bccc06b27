using Posology.Configuration;

namespace Posology.Trials;

/// <summary>The clinical limits that a dose must meet.</summary>
internal sealed record Limits(double MaxToxicity, double MinResponse, double MinRmst, double RmstHorizon);

/// <summary>What a study's designs and scenarios share: the doses, units, limits and calendar.</summary>
internal sealed record Protocol(
    ImmutableArray<double> Doses,
    string? DoseUnit,
    TimeUnit TimeUnit,
    Limits Limits,
    BiomarkerScale Biomarker,
    Calendar Calendar
)
{
    public const int MostDoses = 20;

    // Six doses that double span 32 times, and a model that is linear in dose still serves them.
    private const double WideSpan = 40;

    public Endpoints Endpoints { get; init; } = Endpoints.Usual;

    public Evaluability Evaluability { get; init; } =
        new(SurvivalEvent.Unstated, IncompleteWindow.Count, Calendar.ToxicityWindow, Day: 0);

    public int DoseCount => Doses.Length;
    public DoseSet AllDoses => DoseSet.Below(DoseCount);

    /// <summary>
    /// Whether the lower doses are too close to zero, beside the top one, for a linear model to tell apart.
    /// </summary>
    public bool HasWideDoses => DoseCount > 2 && Doses[^1] > WideSpan * Doses[0];
    public double MonthsPerUnit => MonthsIn(TimeUnit);
    public string TimeUnitName => Names.Of(TimeUnit);

    public static double MonthsIn(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Days => 12 / 365.25,
            TimeUnit.Weeks => 7 * 12 / 365.25,
            TimeUnit.Years => 12,
            _ => 1,
        };

    /// <summary>"1 month", "2.5 months".</summary>
    public string InWords(double time)
    {
        string figure = Phrases.Rounded(time, figures: time < 1000 ? 3 : 6);
        return $"{figure} {(figure == "1" ? TimeUnitName[..^1] : TimeUnitName)}";
    }

    /// <summary>A window, in days if it is a whole number of them but not of the study's unit: "21 days", and not "0.69 months".</summary>
    public string WindowInWords(double window)
    {
        double days = Math.Round(InDays(window));
        bool isWholeDays = days > 1 && Math.Abs(InDays(window) - days) <= Evaluability.RoundingInDays;
        return isWholeDays && !double.IsInteger(2 * window) ? Invariant($"{days} days") : InWords(window);
    }

    /// <summary>"day 4", for three days after the first dose, which is on day 1.</summary>
    public string DayOf(double time) => Invariant($"day {Math.Floor(InDays(time) + 1.001)}");

    public double FromDays(double days) => days * MonthsIn(TimeUnit.Days) / MonthsPerUnit;

    public double InDays(double time) => time * MonthsPerUnit / MonthsIn(TimeUnit.Days);

    /// <summary>
    /// The listed dose of this amount, allowing for the digits that a spreadsheet loses; null if none.
    /// </summary>
    public int? DoseOf(double amount)
    {
        int nearest = NearestDose(amount);
        return Math.Abs(amount - Doses[nearest]) <= 1e-6 * Doses[nearest] ? nearest : null;
    }

    /// <summary>The lower on a tie.</summary>
    public int NearestDose(double amount) => AllDoses.Best(dose => -Math.Abs(amount - Doses[dose]));

    /// <summary>"2.5 mg/kg".</summary>
    public string Amount(int dose) => Invariant($"{Doses[dose]} {DoseUnit}").TrimEnd();

    /// <summary>"level 4 (2.5 mg/kg)".</summary>
    public string Describe(int dose) => Invariant($"level {dose + 1} ({Amount(dose)})");

    public static Protocol Read(SettingsReader study)
    {
        var doses = ReadDoses(study);
        string? doseUnit = study.Text("dose_unit", null, "Unit shown after each dose");
        var unit = study.Choice("time_unit", TimeUnit.Months, "Unit of every time in the study and in patient files");
        double month = 1 / MonthsIn(unit);
        var table = study.Table("limits");
        var limits = new Limits(
            table.Number("max_toxicity", 0.30, Bounds.OpenProbability, "Highest acceptable toxicity rate"),
            table.Number("min_response", 0.20, Bounds.OpenProbability, "Lowest acceptable response rate"),
            table.Number(
                "min_rmst",
                3 * month,
                Bounds.NotNegative,
                "Shortest acceptable restricted mean survival time (RMST)"
            ),
            table.Number(
                "rmst_horizon",
                12 * month,
                Bounds.Between(0.001 * month, 1200 * month),
                "Time up to which the RMST is taken"
            )
        );
        if (limits.MinRmst >= limits.RmstHorizon)
            table.Reject(
                "min_rmst",
                Invariant($"no RMST can reach {limits.MinRmst} within an rmst_horizon of ")
                    + Invariant($"{limits.RmstHorizon}; lower it or lengthen the horizon")
            );
        var biomarker = BiomarkerScale.Read(study.Table("biomarker"));
        var calendar = Calendar.Read(study.Table("calendar"), month, limits.RmstHorizon);
        var protocol = new Protocol(doses, doseUnit, unit, limits, biomarker, calendar);
        var endpoints = study.Table("endpoints");
        protocol = protocol with { Endpoints = Endpoints.Read(endpoints) };
        return protocol with { Evaluability = Evaluability.Read(endpoints, protocol) };
    }

    /// <summary>Whether a design made for another protocol can run under this one. Names do not matter, and nor does who is evaluable, which is settled before a design sees the data.</summary>
    public bool Suits(Protocol other)
    {
        var biomarker = other.Biomarker with { HasPriors = Biomarker.HasPriors };
        var alike = other with
        {
            Doses = Doses,
            Endpoints = Endpoints,
            Evaluability = Evaluability,
            Biomarker = biomarker,
        };
        return alike == this && Doses.SequenceEqual(other.Doses);
    }

    /// <summary>Throws if a caller's patients could not have come from this trial.</summary>
    public TrialData Accept(IEnumerable<Patient> patients)
    {
        Patient[] all = [.. patients];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(all.Length, TrialData.MostPatients, nameof(patients));
        int wrong = Array.FindIndex(all, patient => !IsPossible(patient));
        if (wrong >= 0)
        {
            throw new ArgumentException(
                $"The patient at index {wrong} has an unknown dose, or an impossible biomarker or time.",
                nameof(patients)
            );
        }

        return new(Array.ConvertAll(all, WithEndOfObservation), DoseCount);
    }

    // A calling program's patients have no dates of death or leaving, so their survival data must say.
    private Patient WithEndOfObservation(Patient patient)
    {
        bool mayHaveDied =
            Evaluability.Event == SurvivalEvent.Death || (Evaluability.EventEndsObservation && !patient.Progressed);
        bool hasEnded = patient.Event ? mayHaveDied : patient.Lost.HasFlag(Outcomes.Survival);
        return hasEnded && patient is { Toxicity: null, ObservedUntil: null }
            ? patient with
            {
                ObservedUntil = patient.Time,
            }
            : patient;
    }

    private bool IsPossible(Patient patient)
    {
        bool biomarkerFits = patient.Biomarker is not { } value || Biomarker.Accepts(value);
        bool timeFits =
            patient.Time is not { } time || (Bounds.NotNegative.Allows(time) && (time > 0 || !patient.Event));
        bool elapsedFits = patient.Elapsed is not { } elapsed || Bounds.NotNegative.Allows(elapsed);
        return AllDoses.Contains(patient.DoseIndex) && biomarkerFits && timeFits && elapsedFits;
    }

    private static ImmutableArray<double> ReadDoses(SettingsReader study)
    {
        study.Require("doses", "[1, 2, 4]");
        if (study.Numbers("doses", Bounds.Positive, "Dose amounts, lowest first") is not { } doses)
            return [];
        if (doses.Length is < 2 or > MostDoses)
        {
            study.Reject("doses", Invariant($"a study has 2 to {MostDoses} doses, but this one has {doses.Length}"));
            return [];
        }

        var (low, high) = doses.Zip(doses.Skip(1)).FirstOrDefault(pair => pair.First >= pair.Second);
        if (low > 0)
            study.Reject(
                "doses",
                Invariant($"doses must increase, but {high} follows {low}; list each once, lowest first")
            );
        return [.. doses];
    }
}
