using System.Globalization;

namespace Posology.Configuration;

/// <summary>
/// While one is open, figures are written with a point whatever the calling program's language. A comma would
/// spoil a chart's coordinates, and would make a record's text depend on the machine.
/// </summary>
internal sealed class InvariantCulture : IDisposable
{
    private readonly CultureInfo callers = CultureInfo.CurrentCulture;

    public InvariantCulture() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public void Dispose() => CultureInfo.CurrentCulture = callers;
}
