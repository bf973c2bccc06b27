using CsCheck;

namespace Posology.Tests.Support;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>
    /// Checks a property on the same cases in every run. CsCheck's own sampling seeds only its first case.
    /// </summary>
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        var random = new PCG(1, 2026);
        for (int k = 0; k < cases; k++)
        {
            var value = generator.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception exception)
            {
                throw new InvalidOperationException($"Case {k} failed: {value}", exception);
            }
        }
    }
}
