using System.Runtime.CompilerServices;
using Posology.Numerics;
using Posology.Numerics.Latent;
using static Posology.Models.Focus.SurvivalLayout;

namespace Posology.Models.Focus;

/// <summary>Draws the parameters of all three models, each from near its own posterior.</summary>
internal sealed class FocusProposal
{
    private const double GoldenStride = 0.6180339887498949;
    private const double SilverStride = 0.4142135623730951;

    private readonly SurvivalLayout layout;
    private readonly ProposalMixture toxicity;
    private readonly ProposalMixture response;
    private readonly LatentProposal survival;
    private readonly Lanes[] normals;

    public FocusProposal(FocusPriors priors, FocusData data)
    {
        layout = new(data.DoseCount);
        normals = new Lanes[2 * data.DoseCount + layout.Size];
        toxicity = new(FitEach(priors.OfToxicity, data.Toxicities), GoldenStride);
        response = new(FitEach(priors.OfResponse(data.Biomarker?.Shape), data.Responses), SilverStride);
        survival = new(FitSurvival(priors.OfSurvival(data.Known), data, toxicity.Mode, response.Mode), Widths(data));

        static LaplaceFit[] FitEach(JointNormal[] each, CountCell[] cells) =>
            Array.ConvertAll(each, prior => new LaplaceFit(prior, CountLaw.Binomial, cells));
    }

    /// <summary>Returns log(prior ÷ proposal), up to a constant.</summary>
    [MethodImpl(LaneMath.Hot)]
    public Lanes Draw(int turn, FocusDraw draw)
    {
        int doses = layout.DoseCount;
        StratifiedNormals.Fill(turn, normals);
        return toxicity.Draw(turn, normals.AsSpan(0, doses), draw.ToxicityLogits)
            + response.Draw(turn, normals.AsSpan(doses, doses), draw.ResponseLogits)
            + survival.Draw(normals.AsSpan(2 * doses), draw.SurvivalParameters);
    }

    // Patients of unknown course are shared among the courses, by turns with the fit that those shares lead to.
    private LaplaceFit FitSurvival(JointNormal prior, FocusData data, double[] toxicityLogits, double[] responseLogits)
    {
        const int PatientsForATurn = 4;
        int turns = 1 + Math.Min(20, (data.OfUnknownCourse.Count + PatientsForATurn - 1) / PatientsForATurn);
        double[] mode = prior.Mean;
        for (int turn = 1; ; turn++)
        {
            var table = data.OfKnownCourse.Copy();
            foreach (var patient in data.OfUnknownCourse)
                Share(patient, table, toxicityLogits, responseLogits, mode);
            var fit = new LaplaceFit(prior, CountLaw.Poisson, table.Cells(), mode);
            if (turn == turns)
                return fit;
            mode = fit.Mode;
        }
    }

    private void Share(
        FollowUp patient,
        LifeTable table,
        double[] toxicityLogits,
        double[] responseLogits,
        double[] parameters
    )
    {
        double cumulative = 0;
        for (int interval = 0; interval <= patient.LastInterval; interval++)
        {
            double baseline = interval == ReferenceInterval ? 0 : parameters[layout.Baseline(interval)];
            cumulative += patient.TimeIn(interval) * Math.Exp(parameters[patient.Dose] + baseline);
        }

        Span<double> chances = stackalloc double[Courses.Count];
        double total = 0;
        for (int course = 0; course < Courses.Count; course++)
        {
            if (!patient.CouldBe(course))
                continue;
            bool toxic = Courses.HasToxicity(course);
            bool responds = Courses.HasResponse(course);
            double logOdds = (toxic ? toxicityLogits[patient.Dose] : 0) + (responds ? responseLogits[patient.Dose] : 0);
            double effect =
                (toxic ? parameters[layout.ToxicityEffect] : 0) + (responds ? parameters[layout.ResponseEffect] : 0);
            chances[course] = Math.Exp(
                logOdds + (patient.Event ? effect : 0) - Math.Min(500, cumulative * Math.Exp(effect))
            );
            total += chances[course];
        }

        for (int course = 0; course < Courses.Count; course++)
        {
            if (chances[course] > 0)
                table.Add(patient, course, chances[course] / total);
        }
    }

    // A shared patient says less about an effect than the fit supposes.
    private double[]? Widths(FocusData data)
    {
        if (data.OfUnknownCourse.Count == 0)
            return null;
        double[] widths = new double[layout.Size];
        Array.Fill(widths, 1);
        widths[layout.ToxicityEffect] = Width(patient => patient.Toxicity is not null);
        widths[layout.ResponseEffect] = Width(patient => patient.Response is not null);
        return widths;

        double Width(Func<FollowUp, bool> isKnown)
        {
            const double PriorsWorth = 2;
            double events = data.Followed.Count(patient => patient.Event);
            double informative = data.Followed.Count(patient => patient.Event && isKnown(patient));
            bool hasEffect = data.Followed.Any(isKnown);
            return hasEffect ? Math.Sqrt((events + PriorsWorth) / (informative + PriorsWorth)) : 1;
        }
    }
}
