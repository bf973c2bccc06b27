using System.Diagnostics;
using Posology.Cli;

namespace Posology.Tests.Support;

public sealed record Outcome(int Exit, string Output, string Errors)
{
    /// <summary>The output, once the command is known to have succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(Exit == 0, $"Exit {Exit}: {Errors}{Output}");
        return Output;
    }

    public void Refused(params string[] words)
    {
        Assert.True(Exit == Tool.BadInput, $"Exit {Exit}: {Errors}");
        Assert.All(words, word => Assert.Contains(word, Errors, StringComparison.Ordinal));
    }
}

/// <summary>A test with a folder of its own, in which it runs the tool.</summary>
public abstract class Scratch : IDisposable
{
    protected static string ToolPath { get; } = typeof(Tool).Assembly.Location;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("posology-test").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs the tool in this process.</summary>
    protected static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        return new(Tool.Run(arguments, new(output, errors, false, false, Token)), output.ToString(), errors.ToString());
    }

    /// <summary>The program's path. Without it the test is skipped, which CI counts as a failure.</summary>
    protected static string Require(params string[] names)
    {
        string? found = (
            from name in names
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .Append("/usr/sbin")
            select Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)
        ).FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{names[0]} is not installed.");
        return found;
    }

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            var output = process.StandardOutput.ReadToEndAsync();
            var errors = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
                process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return new(process.ExitCode, output.Result, errors.Result);
        }
    }

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    protected string Read(string name) => File.ReadAllText(At(name));

    /// <summary>Starts a program in the folder.</summary>
    protected Process Start(
        string program,
        IEnumerable<string> arguments,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    /// <summary>Starts the tool as a process of its own.</summary>
    protected Process Launch(string[] arguments, params (string Name, string Value)[] environment) =>
        Start("dotnet", [ToolPath, .. arguments], environment);

    protected void AssertSameResults(string first, string second) =>
        Assert.All(["doses.csv", "summary.csv", "differences.csv", "run.json"], file =>
            Assert.Equal(Read(Path.Combine(first, file)), Read(Path.Combine(second, file)))
        );
}
