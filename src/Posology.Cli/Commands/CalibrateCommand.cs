using System.CommandLine;
using Posology.Files.Results;

namespace Posology.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new RunOptions("calibration");
        var design = Common.Design();
        string help = Common.Describe(
            "Search a design's settings for the best within the study's limits, and write it as calibrated.toml.",
            "calibrate study.toml --trials 1000 --out calibration"
        );
        var command = options.AddTo(new("calibrate", help) { design });
        command.SetAction(parsed =>
        {
            var study = options.Study(parsed, terminal);
            var chosen = options.Chosen(parsed) with { Designs = parsed.GetValue(design) is { } name ? [name] : [] };
            return options.Run(StudyRun.Calibration(study, chosen), parsed, terminal);
        });
        return command;
    }
}
