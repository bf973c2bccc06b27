using Posology.Trials;

namespace Posology.Models;

internal static class Isotonic
{
    /// <summary>
    /// Makes these doses' values rise with dose, by pooling adjacent violators to their weighted mean.
    /// </summary>
    public static void Pool(DoseSet doses, Span<double> values, ReadOnlySpan<double> weights)
    {
        Span<Block> blocks = stackalloc Block[doses.Count];
        int count = 0;
        foreach (int dose in doses)
        {
            var block = new Block(DoseSet.Of(dose), values[dose], weights[dose]);
            while (count > 0 && blocks[count - 1].Value >= block.Value)
                block = block.With(blocks[--count]);
            blocks[count++] = block;
        }

        foreach (var block in blocks[..count])
        {
            foreach (int dose in block.Doses)
                values[dose] = block.Value;
        }
    }

    private readonly record struct Block(DoseSet Doses, double Value, double Weight)
    {
        public Block With(Block other)
        {
            double weight = Weight + other.Weight;
            return new(Doses | other.Doses, (other.Value * other.Weight + Value * Weight) / weight, weight);
        }
    }
}
