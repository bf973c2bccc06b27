using System.CommandLine;
using Posology.Files.Results;

namespace Posology.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new RunOptions(RunKind.Calibrate, "calibration");
        var design = Common.Design();
        var command = options.AddTo(
            new(
                "calibrate",
                Common.Describe(
                    "Search a design's settings for the best within the study's limits, and write it as calibrated.toml.",
                    "calibrate study.toml --trials 1000 --out calibration"
                )
            )
            {
                design,
            }
        );
        command.SetAction(parsed =>
            options.Run(
                options.Plan(parsed, terminal, parsed.GetValue(design) is { } name ? [name] : [], []),
                parsed,
                terminal
            )
        );
        return command;
    }
}
