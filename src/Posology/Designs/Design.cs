using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>
/// A trial design. Derive from it to simulate one of your own beside the built-in ones. A design is used by several
/// threads at once, so it must keep nothing between looks but what <see cref="Look"/> carries for it.
/// </summary>
public abstract class Design
{
    private const int MostEmptyLooks = 1000;

    /// <summary>
    /// Creates a design with the name that results will show. It is scored on the optimal dose, or, if the study's
    /// scenarios give no survival, as the study's first design is.
    /// </summary>
    protected Design(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>Creates a design whose selections are correct when they are this dose.</summary>
    protected Design(string name, RightDose scoredOn)
        : this(name)
    {
        if (!Enum.IsDefined(scoredOn))
            throw new ArgumentOutOfRangeException(nameof(scoredOn));
        StatedAim = new(scoredOn);
    }

    /// <summary>The name that results show.</summary>
    public string Name { get; }

    /// <summary>What a program's own design asks to be scored on; null if it leaves that to the study.</summary>
    internal Aim? StatedAim { get; }

    /// <summary>What its selections are scored on.</summary>
    internal virtual Aim Aim => Aim.Optimal;

    /// <summary>What a scenario must give for it to be simulated and scored.</summary>
    internal virtual Outcomes Needs => Aim.Needs;

    /// <summary>Whether it may ever treat a patient while it waits.</summary>
    internal virtual bool Backfills => false;

    /// <summary>The design whose models give <see cref="Look.Posterior"/>.</summary>
    internal virtual BuiltInDesign? PosteriorSource => null;

    /// <summary>The one decision function: simulation, a live trial and look-ahead all come through here.</summary>
    /// <param name="protocol">The study's doses and limits.</param>
    /// <param name="state">What the last decision left.</param>
    /// <param name="data">Everyone enrolled so far.</param>
    /// <param name="fits">The source of posteriors.</param>
    /// <param name="proceed">Take the look now, though places are unfilled or outcomes pending.</param>
    /// <param name="isHeard">False if nobody will read the reasons, which then need not be kept.</param>
    internal Decision Decide(
        Protocol protocol,
        TrialState state,
        TrialData data,
        Fits fits,
        bool proceed = false,
        bool isHeard = true
    )
    {
        if (state.StopReason is not null || !(proceed || IsLookDue(state, data)))
            return new(state, data);

        // A planned look with nobody to enrol before it follows at once.
        var look = new Look(protocol, state, data, fits, proceed)
        {
            IsHeard = isHeard,
            PosteriorSource = PosteriorSource,
        };
        for (int turn = 0; turn < MostEmptyLooks; turn++)
        {
            var decision = Evaluate(look);
            bool enrolsNobody = decision is { Action: TrialAction.Treat or TrialAction.Randomise, PatientsToEnrol: 0 };
            if (decision.Action == TrialAction.Wait)
                decision.BackfillDoseIndex = BackfillDose(decision.Next, data);
            if (decision.Action == TrialAction.Select)
                return Conclusion(look, decision);
            if (!enrolsNobody)
                return decision;
            look.Restart();
        }

        throw new InvalidOperationException($"The design '{Name}' neither enrols a patient nor ends the trial.");
    }

    /// <summary>The dose for a patient who arrives while it waits; null if they are turned away.</summary>
    internal virtual int? BackfillDose(TrialState state, TrialData data) => null;

    /// <summary>What comes of a decision to select.</summary>
    internal virtual Decision Conclusion(Look look, Decision selection) => selection;

    /// <summary>For a design that stands in for this one.</summary>
    internal Decision EvaluateFor(Look look) => Evaluate(look);

    internal bool IsLookDue(TrialState state, TrialData data) =>
        state.Enrolment.Due(data) == 0 || MustInterrupt(state, data);

    /// <summary>Whether the data call for a look before the planned patients are all in.</summary>
    private protected virtual bool MustInterrupt(TrialState state, TrialData data) => false;

    /// <summary>
    /// Decides what happens next. It is called before the first patient, and again each time the patients it asked for
    /// have been enrolled. Return the result of one of the look's <c>Treat</c>, <c>Randomise</c>, <c>WaitFor</c>,
    /// <c>Stop</c> or <c>Select</c>.
    /// </summary>
    protected abstract Decision Evaluate(Look look);
}
