using System.Runtime.InteropServices;
using System.Text;
using Posology.Cli;
using Posology.Reports;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
Console.OutputEncoding = utf8;
TextWriter errors = TextWriter.Null;
var watch = new Watch(say: line => errors.WriteLine(line), Abandon);
if (args is ["trial", ..] && Console.IsErrorRedirected)
    watch.ExpectScript();

// A pipe gets the output in as few writes as can be, so that a reader who wants only its first line has had it all.
var pipe = StandardStream.OutputAsPipe();
var outputStream = new StandardStream(Console.OpenStandardOutput(), beforeWriting: () => watch.Doing(null))
{
    Pipe = pipe,
};
var output = TextWriter.Synchronized(
    new StreamWriter(outputStream, utf8, bufferSize: 1 << 15) { AutoFlush = pipe is null }
);
var errorStream = new StandardStream(Console.OpenStandardError(), beforeWriting: output.Flush);
errors = TextWriter.Synchronized(new StreamWriter(errorStream, utf8) { AutoFlush = true });
Console.SetOut(output);
Console.SetError(errors);

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
bool outputIsScreen = !Console.IsOutputRedirected;
bool errorsAreScreen = !Console.IsErrorRedirected;
var terminal = new Terminal(Console.Out, Console.Error, outputIsScreen, errorsAreScreen, watch.Cancellation)
{
    OutputLayout = LayoutFor(outputIsScreen),
    ErrorsLayout = LayoutFor(errorsAreScreen),
    Watch = watch,
    WhyOutputFailed = () => outputStream.Failure,
};
watch.Start();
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
    signal.Cancel = !watch.Cancellation.IsCancellationRequested;
    watch.Interrupt();
}

// The usual writer would first wait for the output, which may be stuck behind a pager.
static void Abandon()
{
    using (var plain = new StreamWriter(new StandardStream(Console.OpenStandardError(), beforeWriting: () => { })))
        plain.WriteLine("Interrupted. Nothing was written or recorded.");
    Environment.Exit(Tool.Interrupted);
}
