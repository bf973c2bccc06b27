namespace Posology.Numerics.Latent;

/// <summary>
/// Draws from a model with several equally likely priors. Each takes its turn as often as its approximate evidence
/// says, and the weights make up for any error in that.
/// </summary>
/// <param name="fits">One for each prior.</param>
/// <param name="stride">
/// An irrational number. Models drawn together need unrelated ones, so that their turns mix evenly.
/// </param>
internal sealed class ProposalMixture(LaplaceFit[] fits, double stride)
{
    private readonly LatentProposal[] proposals = Array.ConvertAll(fits, fit => new LatentProposal(fit));
    private readonly double[] shares = Shares(fits);

    /// <summary>The mode under the prior with the most evidence.</summary>
    public double[] Mode => fits[Array.IndexOf(shares, shares.Max())].Mode;

    /// <inheritdoc cref="LatentProposal.Draw"/>
    public Lanes Draw(int turn, Span<Lanes> normals, Span<Lanes> parameters)
    {
        double position = 0.5 + turn * stride;
        position -= Math.Floor(position);
        int chosen = 0;
        while (chosen < shares.Length - 1 && position >= shares[chosen])
            position -= shares[chosen++];
        return proposals[chosen].Draw(normals, parameters);
    }

    private static double[] Shares(LaplaceFit[] fits)
    {
        double largest = fits.Max(fit => fit.LogEvidence);
        double[] evidence = Array.ConvertAll(fits, fit => Math.Exp(fit.LogEvidence - largest));
        double total = evidence.Sum();
        return Array.ConvertAll(evidence, one => one / total);
    }
}
