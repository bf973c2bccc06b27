using System.Runtime.CompilerServices;
using Posology.Models.Focus;
using Posology.Models.Logistic;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models;

/// <summary>
/// One thread's source of posteriors. A posterior depends only on the models and the data, so it is remembered:
/// designs that meet the same patients share fits, and no result depends on what happened to be remembered.
/// </summary>
internal sealed class Fits(Precision precision)
{
    private const int MostRemembered = 20_000;

    private readonly Dictionary<Key, object> byCounts = [];
    private readonly Dictionary<Key, object> byPatients = [];

    public Tolerance Tolerance { get; } = Tolerance.Of(precision);
    public Workspace Work { get; } = new();

    public bool IsForSimulation => precision == Precision.Simulation;

    /// <summary>A source at simulation precision, for what informs and decides nothing.</summary>
    public Fits Quick => IsForSimulation ? this : field ??= new(Precision.Simulation);

    /// <summary>Frees the fits to individual patients, which another trial cannot share.</summary>
    public void ForgetPatients() => byPatients.Clear();

    public ToxicityEstimate[] MarginalToxicity(OutcomeModels models, TrialData data) =>
        FromToxicityCounts(models.Identity, data, () =>
            ToxicityCurve.Marginal(models).Fit(data, Work.Toxicity, Tolerance.Effective, Tolerance.MostDraws)
        );

    public JointPosterior Joint(OutcomeModels models, TrialData data, FitRequest request)
    {
        var (first, second) = Fingerprint(data.Patients);
        int variant = request.Rmst.Bits << 1 | (request.Detailed ? 1 : 0);
        return Remember(byPatients, new(models.Identity, variant, first, second), () =>
            new JointFit(models, data, request, Tolerance, Work).Run()
        );
    }

    /// <summary>Detail adds intervals and survival curves, and changes no other figure.</summary>
    public FocusPosterior Focus(FocusModels models, TrialData data, Question question, bool detailed = false)
    {
        var (first, second) = Fingerprint(data.Patients);
        int variant = question.Candidates.Bits << 2 | (question.PrefersLowest ? 2 : 0) | (detailed ? 1 : 0);
        ulong margin = BitConverter.DoubleToUInt64Bits(question.Margin);
        return Remember(byPatients, new(models.Identity, variant, first, second ^ margin), () =>
            new FocusFit(models, data, question).Run(precision, detailed ? new(data.DoseCount) : null)
        );
    }

    /// <summary>
    /// For a fit that sees only each dose's toxicity count. The same counts recur from trial to trial.
    /// </summary>
    public T FromToxicityCounts<T>(object model, TrialData data, Func<T> fit)
        where T : class
    {
        ulong first = 1;
        ulong second = 2;
        for (int dose = 0; dose < data.DoseCount; dose++)
        {
            ulong counts = (ulong)data[dose].ToxicityKnown << 32 | (uint)data[dose].Toxicities;
            first = RandomStream.Mix(first + counts);
            second = RandomStream.Mix(second ^ ~counts);
        }

        return Remember(byCounts, new(model, 0, first, second), fit);
    }

    // Sums, so that the order of enrolment does not matter.
    [MethodImpl(LaneMath.Hot)]
    private static (ulong, ulong) Fingerprint(ReadOnlySpan<Patient> patients)
    {
        ulong first = 0;
        ulong second = 0;
        foreach (ref readonly var patient in patients)
        {
            ulong hash = Observation.Fingerprint(patient);
            first += hash;
            second += RandomStream.Mix(hash);
        }

        return (first, second);
    }

    private static T Remember<T>(Dictionary<Key, object> memory, Key key, Func<T> fit)
        where T : class
    {
        if (memory.TryGetValue(key, out object? known))
            return (T)known;
        if (memory.Count >= MostRemembered)
            memory.Clear();
        var fitted = fit();
        memory[key] = fitted;
        return fitted;
    }

    private readonly record struct Key(object Model, int Variant, ulong First, ulong Second)
    {
        public bool Equals(Key other) =>
            ReferenceEquals(Model, other.Model)
            && (Variant, First, Second) == (other.Variant, other.First, other.Second);

        public override int GetHashCode() => (int)First ^ RuntimeHelpers.GetHashCode(Model);
    }
}
