using System.Runtime.CompilerServices;

namespace Posology.Numerics;

/// <summary>Some rows of eight draws, each row with the same columns.</summary>
internal readonly ref struct DrawBlock(Span<Lanes> values, int width)
{
    private readonly Span<Lanes> values = values;

    public Span<Lanes> this[int row]
    {
        [MethodImpl(LaneMath.Inline)]
        get => values.Slice(row * width, width);
    }

    public ref Lanes this[int row, int column]
    {
        [MethodImpl(LaneMath.Inline)]
        get => ref values[row * width + column];
    }
}
