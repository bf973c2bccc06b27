using System.Globalization;
using MathNet.Numerics.RootFinding;
using Posology.Configuration;
using Posology.Designs;
using Posology.Models;
using Posology.Trials;

namespace Posology.Studies.Building;

/// <summary>The few things that a clinical team knows at the outset, from which a whole study is proposed.</summary>
public sealed class StudyOutline
{
    /// <summary>
    /// The doses, units, endpoints and limits. Any designs and scenarios in it come before those proposed.
    /// </summary>
    public required StudySpec Basics { get; init; }

    /// <summary>The response rate hoped for at the best dose, as a fraction.</summary>
    public required double HopedResponse { get; init; }

    /// <summary>The median survival hoped for there.</summary>
    public required double HopedMedian { get; init; }

    /// <summary>The shortest acceptable median. It sets the limit on the RMST, as that of a constant hazard.</summary>
    public double? LeastMedian { get; init; }

    /// <summary>Null if the trial has none.</summary>
    public BiomarkerOutline? Biomarker { get; init; }

    /// <summary>Sets the accrual rate, whatever the study's unit of time.</summary>
    public double? PatientsAMonth { get; init; }

    /// <summary>Sets the toxicity window, in days.</summary>
    public double? ToxicityDays { get; init; }

    /// <summary>Sets the time until response is assessed, in days.</summary>
    public double? ResponseDays { get; init; }

    /// <summary>A study with six scenarios, and with Focus, DEMO and BOIN with an expansion.</summary>
    /// <exception cref="InvalidInputException">The outline cannot make a valid study.</exception>
    public Study Propose()
    {
        using var figures = new InvariantCulture();
        var spec = InStudyUnits();
        var protocol = spec.Build().Protocol;
        double leastMedian = LeastMedian ?? ExponentialMedian(protocol.Limits);
        CheckHopes(protocol, leastMedian);

        var truth = spec.Truth
            ?? new TruthSpec
            {
                Shape = 1,
                ToxicityHazardRatio = 1.5,
                ResponseHazardRatio = 0.5,
            };
        var scenarios = new ProposedScenarios(this, protocol, leastMedian);
        spec = spec with
        {
            Designs = [.. spec.Designs, .. Designs(protocol)],
            Scenarios = [.. spec.Scenarios, .. scenarios.All()],
            More = ReplacingIncompletePatients(Biomarker?.AddTo(spec.More) ?? spec.More),
        };

        var study = WithTruth(spec, truth);
        scenarios.CheckAgainstNames(study);
        return study;
    }

    private static Study WithTruth(StudySpec spec, TruthSpec truth)
    {
        // Where survival is short beside the response window, the rates hoped for can be reached only by the paper's
        // patients. The study then says nothing either way, and so is warned of them.
        var mustOutlive = truth with { EarlyEventIsNoResponse = truth.EarlyEventIsNoResponse ?? true };
        try
        {
            return (spec with { Truth = mustOutlive }).Build();
        }
        catch (InvalidInputException)
        {
            return (spec with { Truth = truth }).Build();
        }
    }

    internal static double Rounded(double value, int figures = 3) =>
        double.Parse(Phrases.Rounded(value, figures), CultureInfo.InvariantCulture);

    private static Settings ReplacingIncompletePatients(Settings study) =>
        study.Find("endpoints.incomplete_window") is null
            ? study.With("endpoints.incomplete_window", "replace")
            : study;

    private static double ExponentialRmst(double median, double horizon) =>
        median / Math.Log(2) * (1 - Math.Pow(0.5, horizon / median));

    private static double ExponentialMedian(Limits limits)
    {
        double horizon = limits.RmstHorizon;
        double rmst = Math.Max(limits.MinRmst, 0.01 * horizon);
        return Bisection.FindRoot(Excess, 1e-6 * horizon, 1e12 * horizon, accuracy: 1e-6, maxIterations: 300);

        double Excess(double median) => ExponentialRmst(median, horizon) - rmst;
    }

    private StudySpec InStudyUnits()
    {
        var limits = Basics.Limits ?? new();
        var units = (Basics with { Limits = limits with { MinRmst = 0 } }).Build().Protocol;
        if (LeastMedian is { } least)
            limits = limits with { MinRmst = Rounded(ExponentialRmst(least, units.Limits.RmstHorizon)) };

        var given = Basics.Calendar ?? new();
        var calendar = given with
        {
            AccrualRate = PatientsAMonth is { } monthly ? Rounded(monthly * units.MonthsPerUnit) : given.AccrualRate,
            ToxicityWindow = FromDays(ToxicityDays) ?? given.ToxicityWindow,
            ResponseWindow = FromDays(ResponseDays) ?? given.ResponseWindow,
        };
        return Basics with { Limits = limits, Calendar = calendar };

        // Rounded down, so that a window is over on its last day.
        double? FromDays(double? days) =>
            days is null ? null : Math.Round(units.FromDays(days.Value), 4, MidpointRounding.ToZero);
    }

    private void CheckHopes(Protocol protocol, double leastMedian)
    {
        if (HopedResponse <= protocol.Limits.MinResponse || HopedResponse >= 1)
        {
            throw new InvalidInputException(
                "the response rate hoped for must be above the lowest acceptable one, and below 100%."
            );
        }

        if (HopedMedian <= protocol.Calendar.ResponseWindow)
        {
            throw new InvalidInputException(
                $"the median hoped for, {protocol.InWords(HopedMedian)}, would be over before response is assessed; "
                    + "check the unit of time."
            );
        }

        if (HopedMedian <= leastMedian)
        {
            string basis = LeastMedian is null ? " for that RMST under a constant hazard" : "";
            throw new InvalidInputException(
                "the median hoped for must be above the shortest acceptable one, "
                    + $"which is {protocol.InWords(leastMedian)}{basis}."
            );
        }
    }

    private DesignSpec[] Designs(Protocol protocol)
    {
        bool? usesBiomarker = Biomarker is null ? false : null;
        return
        [
            new FocusSpec("Focus") { UsesBiomarker = usesBiomarker },
            new DemoSpec("DEMO") { Rules = RuleSet.Robust, UsesBiomarker = usesBiomarker },
            new EscalationSpec("BOIN and expansion", EscalationMethod.Boin)
            {
                Backfill = protocol.Calendar.AccrualRate is not null,
                StopAtDose = 12,
                Expansion = new()
                {
                    Doses = Math.Min(3, protocol.DoseCount),
                    PatientsPerDose = 22,
                    By = ExpansionMeasure.Rmst,
                    SurvivalCutoff = 0.6,
                    ToxicityCutoff = 0.6,
                    ResponseCutoff = 0.5,
                },
            },
        ];
    }
}
