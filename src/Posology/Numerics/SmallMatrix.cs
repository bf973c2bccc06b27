using System.Runtime.CompilerServices;

namespace Posology.Numerics;

[InlineArray(SmallMatrix.Size)]
internal struct SmallVector
{
    private double first;
}

/// <summary>
/// A matrix of up to four rows held on the stack, since a library's heap matrices would cost more than the fit.
/// </summary>
internal struct SmallMatrix
{
    public const int Size = 4;

    private InlineArray16<double> cells;

    public double this[int row, int column]
    {
        [MethodImpl(LaneMath.Inline)]
        readonly get => cells[row * Size + column];
        [MethodImpl(LaneMath.Inline)]
        set => cells[row * Size + column] = value;
    }

    /// <summary>
    /// The lower Cholesky factor of the leading block, read from the lower triangle. False unless every pivot exceeds
    /// <paramref name="least"/>.
    /// </summary>
    [MethodImpl(LaneMath.Hot)]
    public readonly bool TryFactor(int size, out SmallMatrix factor, double least = 0)
    {
        factor = default;
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest = this[row, column];
                for (int k = 0; k < column; k++)
                    rest -= factor[row, k] * factor[column, k];
                if (row == column && !(rest > least && double.IsFinite(rest)))
                    return false;
                factor[row, column] = row == column ? Math.Sqrt(rest) : rest / factor[column, column];
            }
        }

        return true;
    }

    /// <summary>For a lower triangular L, the x with L x = b.</summary>
    [MethodImpl(LaneMath.Hot)]
    public readonly SmallVector SolveLower(int size, SmallVector b)
    {
        for (int row = 0; row < size; row++)
        {
            for (int k = 0; k < row; k++)
                b[row] -= this[row, k] * b[k];
            b[row] /= this[row, row];
        }

        return b;
    }

    /// <summary>For a Cholesky factor L, the x with L L' x = b.</summary>
    [MethodImpl(LaneMath.Hot)]
    public readonly SmallVector Solve(int size, SmallVector b)
    {
        b = SolveLower(size, b);
        for (int row = size - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < size; k++)
                b[row] -= this[k, row] * b[k];
            b[row] /= this[row, row];
        }

        return b;
    }

    [MethodImpl(LaneMath.Inline)]
    public readonly SmallVector Row(int row)
    {
        SmallVector values = default;
        for (int k = 0; k < Size; k++)
            values[k] = this[row, k];
        return values;
    }

    [MethodImpl(LaneMath.Inline)]
    public static double Dot(in SmallVector a, in SmallVector b) =>
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}
