using Posology.Numerics;
using static Posology.Models.JointPosterior;

namespace Posology.Models.Focus;

/// <summary>Intervals and survival curves for charts, from a fit's first draws.</summary>
internal sealed class FocusDetail(int doseCount)
{
    private const int MostTurns = 2048;
    private const double Tail = 0.025;

    private readonly List<(Lanes Weight, Lanes[] Values)> turns = [];
    private readonly double[] survival = new double[doseCount * (CurveSteps + 1)];
    private double totalWeight;

    public void Add(Lanes weight, Lanes[] values, FocusDraw draw)
    {
        if (turns.Count == MostTurns)
            return;
        turns.Add((weight, [.. values]));
        totalWeight += LaneMath.Total(weight);
        for (int dose = 0; dose < doseCount; dose++)
        {
            for (int step = 0; step <= CurveSteps; step++)
            {
                var alive = draw.Survival(dose, (double)step / CurveSteps);
                survival[dose * (CurveSteps + 1) + step] += LaneMath.Total(weight * alive);
            }
        }
    }

    /// <summary>At even steps from 0 to the horizon.</summary>
    public double[] SurvivalCurve(int dose) =>
        [.. survival.Skip(dose * (CurveSteps + 1)).Take(CurveSteps + 1).Select(sum => sum / totalWeight)];

    /// <summary>The central 95%.</summary>
    public (double Low, double High) Interval(DoseFigure figure, int dose, double unit)
    {
        int index = Verdicts.IndexOf(figure, dose);
        var lanes = Enumerable.Range(0, LaneMath.LaneCount);
        float[] values = [.. turns.SelectMany(turn => lanes.Select(lane => turn.Values[index][lane]))];
        float[] weights = [.. turns.SelectMany(turn => lanes.Select(lane => turn.Weight[lane]))];
        Array.Sort(values, weights);
        return (Quantile(Tail), Quantile(1 - Tail));

        double Quantile(double share)
        {
            int position = 0;
            double below = weights[0];
            while (below < share * totalWeight && position < values.Length - 1)
            {
                position++;
                below += weights[position];
            }
            return unit * values[position];
        }
    }
}
