using System.Runtime.InteropServices;
using System.Text;
using Posology.Cli;
using Posology.Reports;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
bool outputIsScreen = !Console.IsOutputRedirected;
bool errorsAreScreen = !Console.IsErrorRedirected;
var terminal = new Terminal(Console.Out, Console.Error, outputIsScreen, errorsAreScreen, interruption.Token)
{
    OutputLayout = LayoutFor(outputIsScreen),
    ErrorsLayout = LayoutFor(errorsAreScreen),
};
return Tool.Run(args is [] && Desktop.WasDoubleClicked ? Desktop.OpenThePage() : args, terminal);

// A line that fills the last column leaves a blank one after it in some consoles.
static TextLayout LayoutFor(bool isScreen)
{
    const int Narrowest = 40;
    const int Usual = 80;
    if (int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int stated))
        return new(Math.Clamp(stated, Narrowest, short.MaxValue) - 1);
    if (!isScreen)
        return TextLayout.Unlimited;
    return new((Console.WindowWidth >= Narrowest ? Console.WindowWidth : Usual) - 1);
}

// The first signal asks for a clean stop. A second ends the process at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}
