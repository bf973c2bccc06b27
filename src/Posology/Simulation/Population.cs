using MathNet.Numerics.Distributions;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// The virtual patients of one trial: a queue at each dose, drawn as far as needed. Every design gets the same k-th
/// patient at a dose, so designs that treat the same numbers see the same data.
/// </summary>
internal sealed class Population
{
    private const int NumbersAPatient = 7;

    private readonly RandomStream root;
    private readonly RandomStream[] streams;
    private readonly List<(VirtualPatient Patient, RandomStream Source)>?[] queues;

    public Population(Scenario scenario, long seed, int trial)
    {
        root = new RandomStream(0).For(seed).For(scenario.Name).For(trial);
        Scenario = scenario;
        streams = new RandomStream[scenario.Doses.Length];
        queues = new List<(VirtualPatient, RandomStream)>?[streams.Length];
        var patients = root.For("patients");
        for (int dose = 0; dose < streams.Length; dose++)
            streams[dose] = patients.For(dose);
    }

    public Scenario Scenario { get; }
    public RandomStream Arrivals => root.For("arrivals");
    public RandomStream Randomisation => root.For("randomisation");

    /// <param name="dose">Their dose.</param>
    /// <param name="position">Their place in its queue.</param>
    /// <param name="enrolled">How many the trial has before them, which matters if patients drift.</param>
    public VirtualPatient At(int dose, int position, int enrolled = 0)
    {
        if (Scenario.Given == Outcomes.Toxicity)
            return ToxicityAlone(dose, position);

        double followUp = Scenario.Truth.FollowUp;
        var queue = queues[dose] ??= [];
        while (queue.Count <= position)
        {
            var start = streams[dose];
            queue.Add((Draw(Scenario, dose, ref streams[dose], followUp, enrolled: 0), start));
        }

        var (patient, source) = queue[position];
        return Scenario.Truth.Drift.IsNone ? patient : Draw(Scenario, dose, ref source, followUp, enrolled);
    }

    // Always seven numbers in the same order, so that a change to one part of the truth leaves the others' draws alone.
    public static VirtualPatient Draw(
        Scenario scenario,
        int dose,
        ref RandomStream random,
        double followUp,
        int enrolled
    )
    {
        var truth = scenario.Truth;
        var at = scenario.Doses[dose];
        var scale = scenario.Protocol.Biomarker;
        double residual = truth.Residual(random.StandardNormal());
        double forToxicity = random.Uniform();
        double forResponse = Correlated(random.Uniform(), forToxicity, truth.Correlation);
        double drifted = enrolled / Drift.Patients;

        bool toxic = forToxicity < at.ToxicityGiven(residual);
        bool responds = forResponse < at.ResponseGiven(residual, drifted * truth.Drift.Response);
        double logRate = at.LogRate + at.Effect(residual, toxic, responds) + drifted * truth.Drift.Survival;
        double time = truth.TimeAt(logRate, random.Uniform());
        bool isAssessed = time > truth.AssessedAt;
        bool progresses = random.Uniform() < at.ProgressionShare && !responds;
        double biomarker =
            at.BiomarkerMean + truth.BiomarkerSd * (scale.Direction == Direction.Higher ? residual : -residual);
        var complete = new Patient(dose)
        {
            Biomarker = scale.Log ? Math.Exp(biomarker) : biomarker,
            Toxicity = toxic,
            Response = responds && isAssessed,
            Progressed = progresses || !isAssessed,
            Time = Math.Min(time, followUp),
            Event = time <= followUp,
            Lost = time <= followUp ? Outcomes.None : Outcomes.Survival,
        };
        return new(
            Only(scenario.Given, complete),
            random.Uniform(),
            random.Exponential() / scenario.Protocol.Calendar.DropoutRate
        );
    }

    private static Patient Only(Outcomes given, Patient patient)
    {
        if (!given.HasFlag(Outcomes.Biomarker))
            patient = patient with { Biomarker = null };
        if (!given.HasFlag(Outcomes.Response))
            patient = patient with { Response = null, Progressed = false };
        if (!given.HasFlag(Outcomes.Survival))
            patient = patient with { Time = null, Event = false };
        return patient with { Lost = patient.Lost | (Scenario.Everything & ~given) };
    }

    /// <summary>The patient that <see cref="Draw"/> would give, from only the numbers that bear on toxicity.</summary>
    private VirtualPatient ToxicityAlone(int dose, int position)
    {
        var random = streams[dose].Skipping(NumbersAPatient * position + 1);
        var complete = new Patient(dose)
        {
            Toxicity = random.Uniform() < Scenario.Doses[dose].Toxicity,
            Lost = Scenario.Everything & ~Outcomes.Toxicity,
        };
        var calendar = Scenario.Protocol.Calendar;
        if (calendar.AccrualRate is null)
            return new(complete, 1, double.PositiveInfinity);
        random = random.Skipping(3);
        return new(complete, random.Uniform(), random.Exponential() / calendar.DropoutRate);
    }

    /// <summary>A uniform number whose normal score has this correlation with the other's.</summary>
    private static double Correlated(double own, double other, double correlation)
    {
        if (correlation == 0)
            return own;
        double shared = correlation * Normal.InvCDF(0, 1, other);
        return Normal.CDF(0, 1, shared + Math.Sqrt(1 - correlation * correlation) * Normal.InvCDF(0, 1, own));
    }
}
