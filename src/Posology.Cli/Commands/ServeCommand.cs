using System.CommandLine;
using Posology.Cli.Web;
using Posology.Configuration;

namespace Posology.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var port = new Option<int?>("--port")
        {
            Description = $"Port on this computer; by default {WebServer.UsualPort}, or any free one if that is taken",
            HelpName = "p",
        };
        var folder = new Option<string>("--dir")
        {
            Description = "The working folder; no file outside it is touched",
            DefaultValueFactory = _ => ".",
            HelpName = "dir",
        };
        var blinded = Common.Flag("--blinded", "For those who enrol: offer nothing but assigning patients");
        var open = Common.Flag("--open", "Open the page in your browser");
        var command = new Command(
            "serve",
            Common.Describe("Do all this in a browser, on this computer only.", "serve --port 8080")
        )
        {
            port,
            folder,
            blinded,
            open,
        };
        command.SetAction(parsed =>
        {
            string root = Path.GetFullPath(parsed.GetRequiredValue(folder));
            if (!Directory.Exists(root))
                throw new InvalidInputException("there is no such folder.", root);
            if (parsed.GetValue(port) is < 0 or > ushort.MaxValue)
                throw new InvalidInputException($"--port must be from 0 to {ushort.MaxValue}.");
            terminal.BeginWriting();
            terminal.Doing(null);
            using var server = WebServer.Start(root, parsed.GetValue(port), terminal.Note, parsed.GetValue(blinded));
            terminal.SayWhole($"Open {server.Link}");
            terminal.Output.Flush();
            if (terminal.WhyOutputFailed() is not null)
                return;
            if (parsed.GetValue(open) && !Desktop.Browse(server.Link))
                terminal.Note("No browser could be started; copy the link into one.");
            terminal.Note($"Working in {root}. Press Ctrl-C to stop.");
            terminal.Cancellation.WaitHandle.WaitOne();
        });
        return command;
    }
}
