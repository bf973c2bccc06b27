using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Cli.Commands;

/// <summary>Help text and the arguments that several commands share.</summary>
internal static class Common
{
    public static string Describe(string purpose, params string[] examples) =>
        $"{purpose}\n{string.Join('\n', examples.Select(example => $"Example: posology {example}"))}";

    public static Argument<string> Path(string name, string description)
    {
        var path = new Argument<string>(name) { Description = description };

        // A script's unset variable gives an empty one.
        path.Validators.Add(given =>
        {
            if (given.Tokens is [{ Value: "" }])
                given.AddError($"the {name} is empty; give its name.");
        });
        return path;
    }

    /// <summary>Reads an option that names a folder. An empty name is the current one.</summary>
    public static string FolderIn(ArgumentResult given) => given.Tokens is [{ Value: [_, ..] name }] ? name : ".";

    public static Argument<string> Study() => Path("study", "The study file, in TOML");

    public static Argument<string> Patients(string what) =>
        Path("patients", $"{what}: a CSV, TSV, xlsx, SAS transport or Dataset-JSON file, or a folder of them");

    public static Option<string?> Design() =>
        new("--design") { Description = "The design to use; by default the study's first", HelpName = "name" };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string?> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name)
        {
            Description = description,
            DefaultValueFactory = _ => choices[0],
        }.AcceptOnlyFromAmong(choices);

    public static Option<string> Precision() =>
        Choice(
            "--precision",
            "How closely posteriors are computed; simulation is what simulated trials use",
            "full",
            "simulation"
        );

    public static Option<string?> AsOf() =>
        new("--as-of")
        {
            Description = "The date of the data; by default the latest date in the file",
            HelpName = "yyyy-mm-dd",
        };

    public static Models.Precision PrecisionNamed(string name) => Enum.Parse<Models.Precision>(name, ignoreCase: true);

    public static DateOnly? Date(string? text)
    {
        if (string.IsNullOrEmpty(text))
            return null;
        if (DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
            return date;
        throw new InvalidInputException($"'{text}' is not a date written like 2026-03-31.");
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static Study Load(string path, Terminal terminal)
    {
        var study = StudyFile.Load(path);
        terminal.Warn(study.Warnings);
        if (File.Exists(path))
            terminal.Warn(QuestionsLeftIn(TomlFile.Read(path)));
        return study;
    }

    public static Option<bool> DataFrame()
    {
        var option = Flag("--data-frame", "The file was written from a data frame, so messages count its rows");
        option.Hidden = true;
        return option;
    }

    public static Export ExportAt(string path, bool isDataFrame) =>
        isDataFrame ? Export.OfDataFrame(path) : Export.At(path);

    public static TomlFile Mapping(string path, Terminal terminal)
    {
        var mapping = TomlFile.Read(path);
        terminal.Warn(QuestionsLeftIn(mapping));
        return mapping;
    }

    /// <summary>A warning if a mapping, or a study that has one, still has a question of posology map in it.</summary>
    public static string[] QuestionsLeftIn(TomlFile file) =>
        MappingInterview.QuestionsLeftIn(file) is > 0 and var open
            ?
            [
                $"{file.Name} still asks {Count(open, "question")} about its patient files, so it may read them wrongly. Answer each line that starts with Decide, and then delete that line.",
            ]
            : [];
}
