using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Posology.Numerics;
using Posology.Trials;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Focus;

/// <summary>What makes a dose the right one.</summary>
/// <param name="Candidates">The doses that could still be given.</param>
/// <param name="Margin">An RMST within this share of the highest is nearly best.</param>
/// <param name="PrefersLowest">
/// Whether the best dose is the lowest of the nearly best, and not the one with the highest RMST.
/// </param>
internal readonly record struct Question(DoseSet Candidates, double Margin, bool PrefersLowest);

/// <summary>What is asked of each dose in a draw. All but the first three are 0 or 1.</summary>
internal enum DoseFigure
{
    Toxicity,
    Response,
    Rmst,
    TooToxic,
    TooFewResponses,
    TooShort,
    Best,
    Good,
}

/// <summary>
/// What is asked of a whole draw: whether no candidate meets the first limit, the first two, or all three.
/// </summary>
internal enum Lack
{
    NoneSafe,
    NoneEffective,
    NoneAcceptable,
}

/// <summary>Takes eight draws for the truth, and says of each what the right answer would be.</summary>
internal sealed class Verdicts(Limits limits, Question question, int doseCount)
{
    private const int DoseFigures = 8;
    private const int Lacks = 3;

    private readonly Lanes[] merits = new Lanes[doseCount];

    public Lanes[] Values { get; } = new Lanes[Lacks + DoseFigures * doseCount];

    public static int IndexOf(Lack lack) => (int)lack;

    public static int IndexOf(DoseFigure figure, int dose) => Lacks + DoseFigures * dose + (int)figure;

    [MethodImpl(Hot)]
    public void Judge(FocusDraw draw)
    {
        var toxicity = Lanes.Zero;
        var anySafe = Lanes.Zero;
        var anyEffective = Lanes.Zero;
        var highest = Lanes.Zero;
        for (int dose = 0; dose < doseCount; dose++)
        {
            // No dose is taken to be safer than one below it.
            toxicity = Max(toxicity, draw.Toxicity[dose]);
            var rmst = draw.Rmst(dose);
            var tooToxic = AtLeast(toxicity, All((float)limits.MaxToxicity));
            var tooFew = AtLeast(All((float)limits.MinResponse), draw.Response[dose]);
            var tooShort = AtLeast(All((float)(limits.MinRmst / limits.RmstHorizon)), rmst);
            Values[IndexOf(DoseFigure.Toxicity, dose)] = toxicity;
            Values[IndexOf(DoseFigure.Response, dose)] = draw.Response[dose];
            Values[IndexOf(DoseFigure.Rmst, dose)] = rmst;
            Values[IndexOf(DoseFigure.TooToxic, dose)] = tooToxic;
            Values[IndexOf(DoseFigure.TooFewResponses, dose)] = tooFew;
            Values[IndexOf(DoseFigure.TooShort, dose)] = tooShort;

            var safe = question.Candidates.Contains(dose) ? Not(tooToxic) : Lanes.Zero;
            var effective = safe * Not(tooFew);
            merits[dose] = effective * Not(tooShort) * rmst;
            anySafe = Max(anySafe, safe);
            anyEffective = Max(anyEffective, effective);
            highest = Max(highest, merits[dose]);
        }

        var noneAcceptable = AtLeast(Lanes.Zero, highest);
        Values[IndexOf(Lack.NoneSafe)] = Not(anySafe);
        Values[IndexOf(Lack.NoneEffective)] = Not(anyEffective);
        Values[IndexOf(Lack.NoneAcceptable)] = noneAcceptable;
        Rank(highest, anyAcceptable: Not(noneAcceptable));
    }

    [MethodImpl(Inline)]
    private static Lanes AtLeast(Lanes value, Lanes bound) => Vector256.GreaterThanOrEqual(value, bound) & Lanes.One;

    [MethodImpl(Inline)]
    private static Lanes Not(Lanes truth) => 1f - truth;

    [MethodImpl(Hot)]
    private void Rank(Lanes highest, Lanes anyAcceptable)
    {
        var nearly = highest * (float)(1 - question.Margin);
        var bar = question.PrefersLowest ? nearly : highest;
        var unclaimed = anyAcceptable;
        for (int dose = 0; dose < doseCount; dose++)
        {
            var best = unclaimed * AtLeast(merits[dose], bar);
            unclaimed -= best;
            Values[IndexOf(DoseFigure.Best, dose)] = best;
            Values[IndexOf(DoseFigure.Good, dose)] = anyAcceptable * AtLeast(merits[dose], nearly);
        }
    }
}
