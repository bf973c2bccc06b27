using System.Runtime.CompilerServices;
using Posology.Models.Logistic;
using Posology.Numerics;
using Posology.Trials;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Survival;

/// <summary>
/// Survival at a dose, draw by draw: the mixture over the biomarker, toxicity and response. Survival row k is paired
/// with row k of the equally weighted toxicity and response draws, which repeat if they are fewer.
/// </summary>
internal sealed class SurvivalMixture(
    OutcomeModels models,
    Draws survival,
    Draws toxicity,
    Draws response,
    BiomarkerLaw law
)
{
    private const int RowsForCurve = 1024;

    /// <summary>The survival draws, whose weights the mixture shares.</summary>
    public Draws Draws => survival;

    /// <summary>
    /// Extends <paramref name="rmst"/>, a column a dose, to as many rows as there are survival draws.
    /// </summary>
    [MethodImpl(Hot)]
    public void ExtendRmst(Draws rmst, DoseSet doses)
    {
        float horizon = (float)models.Protocol.Limits.RmstHorizon;
        float logHorizon = models.Settings.Clock.LogOf(models.Protocol.Limits.RmstHorizon);
        Span<Lanes> buffer = stackalloc Lanes[WeibullArea.MostTerms];
        Span<Lanes> courses = stackalloc Lanes[Courses.Count];
        int first = rmst.Rows;
        rmst.Grow(survival.Rows - first);
        for (int row = first; row < survival.Rows; row++)
        {
            ReadOnlySpan<Lanes> draw = survival[row];
            ReadOnlySpan<Lanes> toxicityDraw = toxicity[row % toxicity.Rows];
            ReadOnlySpan<Lanes> responseDraw = response[row % response.Rows];
            var area = new WeibullArea(draw[SurvivalTarget.Shape], buffer);
            foreach (int dose in doses)
            {
                var total = Lanes.Zero;
                foreach (var (biomarker, share) in law.At(dose))
                {
                    LogHazards(draw, dose, biomarker, logHorizon, courses);
                    area.Apply(courses);
                    total = Fma(Mix(toxicityDraw, responseDraw, dose, biomarker, courses), share, total);
                }

                rmst[row][dose] = total * horizon;
            }
        }
    }

    /// <summary>The probability of surviving to a time, written to the survival draws' scratch column.</summary>
    [MethodImpl(Hot)]
    public Span<Lanes> SurvivalAt(int dose, double time)
    {
        var column = survival.Scratch;
        float logTime = models.Settings.Clock.LogOf(time);
        for (int row = 0; row < column.Length; row++)
            column[row] = SurvivalIn(row, dose, logTime);
        return column;
    }

    /// <summary>From the leading draws: enough for a curve.</summary>
    [MethodImpl(Hot)]
    public double MeanSurvivalAt(int dose, double time)
    {
        float logTime = models.Settings.Clock.LogOf(time);
        var sum = Lanes.Zero;
        var weights = Lanes.Zero;
        for (int row = 0; row < Math.Min(survival.Rows, RowsForCurve); row++)
        {
            var weight = survival.Weights[row];
            sum += Draws.Usable(weight, weight * SurvivalIn(row, dose, logTime));
            weights += weight;
        }

        return Total(sum) / Total(weights);
    }

    /// <summary>The log cumulative hazard of each of the <see cref="Courses"/>.</summary>
    [MethodImpl(Inline)]
    private static void LogHazards(
        ReadOnlySpan<Lanes> draw,
        int dose,
        float biomarker,
        float logTime,
        Span<Lanes> courses
    )
    {
        var logRate = Fma(draw[SurvivalTarget.BiomarkerEffect], biomarker, draw[SurvivalTarget.FirstLogRate + dose]);
        var neither = Fma(draw[SurvivalTarget.Shape], logTime, logRate);
        courses[0] = neither;
        courses[1] = neither + draw[SurvivalTarget.ToxicityEffect];
        courses[2] = neither + draw[SurvivalTarget.ResponseEffect];
        courses[3] = courses[1] + draw[SurvivalTarget.ResponseEffect];
    }

    [MethodImpl(Hot)]
    private Lanes SurvivalIn(int row, int dose, float logTime)
    {
        Span<Lanes> courses = [default, default, default, default];
        var total = Lanes.Zero;
        foreach (var (biomarker, share) in law.At(dose))
        {
            LogHazards(survival[row], dose, biomarker, logTime, courses);
            foreach (ref var course in courses)
                course = ExpOfNegative(-Exp(course));
            var mixed = Mix(toxicity[row % toxicity.Rows], response[row % response.Rows], dose, biomarker, courses);
            total = Fma(mixed, share, total);
        }

        return total;
    }

    [MethodImpl(Inline)]
    private Lanes Mix(
        ReadOnlySpan<Lanes> toxicityDraw,
        ReadOnlySpan<Lanes> responseDraw,
        int dose,
        float biomarker,
        ReadOnlySpan<Lanes> courses
    )
    {
        var at = BinaryModel.At(models.DoseCovariates[dose], biomarker);
        var toxic = LaneMath.Logistic(at.Logit(toxicityDraw));
        var responds = LaneMath.Logistic(at.Logit(responseDraw));
        var withoutResponse = Fma(toxic, courses[1] - courses[0], courses[0]);
        var withResponse = Fma(toxic, courses[3] - courses[2], courses[2]);
        return Fma(responds, withResponse - withoutResponse, withoutResponse);
    }
}
