using MathNet.Numerics.Distributions;

namespace Posology.Numerics;

/// <summary>
/// A SplitMix64 generator whose start is a hash of what it is for. It is ours because the framework's generators may
/// change between releases, and a recorded seed must give the same draws for good.
/// </summary>
internal struct RandomStream(ulong state)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>An independent stream for a purpose. It does not advance this one.</summary>
    public readonly RandomStream For(long purpose) => new(Mix(Mix(state + Golden) ^ (ulong)purpose));

    public readonly RandomStream For(string name)
    {
        var stream = For(name.Length);
        foreach (char letter in name)
            stream = stream.For(letter);
        return stream;
    }

    /// <summary>This stream as it will be after so many numbers.</summary>
    public readonly RandomStream Skipping(int numbers) => new(state + (ulong)numbers * Golden);

    public ulong Bits() => Mix(state += Golden);

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Bits() >> 12) + 0.5) / (1L << 52);

    public int Below(int bound) => (int)((Bits() >> 32) * (ulong)bound >> 32);

    public double StandardNormal() => Normal.InvCDF(0, 1, Uniform());

    public double Exponential() => -Math.Log(Uniform());

    /// <summary>A gamma variate of rate 1, by Marsaglia and Tsang's method.</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
            return Gamma(shape + 1) * Math.Pow(Uniform(), 1 / shape);
        double d = shape - 1.0 / 3;
        while (true)
        {
            double z = StandardNormal();
            double root = 1 + z / Math.Sqrt(9 * d);
            double v = root * root * root;
            if (v > 0 && Math.Log(Uniform()) < z * z / 2 + d * (1 - v + Math.Log(v)))
                return d * v;
        }
    }
}
