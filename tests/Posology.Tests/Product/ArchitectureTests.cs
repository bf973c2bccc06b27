using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Mono.Cecil;
using Posology.Simulation;

namespace Posology.Tests.Product;

public sealed partial class ArchitectureTests
{
    private static readonly string[] Folders =
    [
        "Configuration",
        "Trials",
        "Numerics",
        "Models",
        "Designs",
        "Conduct",
        "Simulation",
        "Calibration",
        "Studies",
    ];
    private static readonly string[] Projects = ["Posology", "Posology.Files", "Posology.Reports", "Posology.Cli"];

    [Fact]
    public void ALibraryFolderUsesOnlyThoseAboveIt()
    {
        Assert.Equal(
            Folders.Order(),
            Directory.GetDirectories(Repository.PathOf("src/Posology")).Select(Path.GetFileName).Order()
        );
        foreach (var (position, folder) in Folders.Index())
        {
            // A name can be reached in full, or relative to the root namespace.
            var later = Folders[(position + 1)..]
                .SelectMany(name =>
                    TypesIn(name).Select(type => $@"\b{name}\.{type}\b").Append($@"Posology\.{name}\b")
                );
            Assert.All(Sources($"src/Posology/{folder}"), source =>
                Assert.DoesNotMatch(string.Join('|', later.Append(@"\A\z")), source.Text)
            );
        }
    }

    [Fact]
    public void OnlyStorageAndTheFactsTouchStoredTypes()
    {
        var working = Sources("src/Posology/Conduct")
            .Where(source => Path.GetFileName(Path.GetDirectoryName(source.Path)) is not ("Facts" or "Storage"))
            .ToList();
        Assert.NotEmpty(working);
        Assert.All(working, source => Assert.DoesNotMatch(@"\bStored[A-Z]", source.Text));
    }

    [Fact]
    public void ProjectsDependOneWay() =>
        Assert.All(Projects.Index(), project =>
            Assert.Empty(
                System
                    .Reflection.Assembly.Load(project.Item)
                    .GetReferencedAssemblies()
                    .Select(assembly => assembly.Name)
                    .Intersect(Projects[project.Index..])
            )
        );

    [Fact]
    public void TheToolUsesOnlyWhatIsPublic()
    {
        var friends = Projects
            .Select(System.Reflection.Assembly.Load)
            .SelectMany(System.Reflection.CustomAttributeExtensions.GetCustomAttributes<InternalsVisibleToAttribute>)
            .Select(friend => friend.AssemblyName);
        Assert.Contains("Posology.Tests", friends);
        Assert.DoesNotContain("Posology.Cli", friends);
    }

    [Fact]
    public void TheLibraryDoesNoInputOrOutput() =>
        Assert.All(Sources("src/Posology"), source => Assert.DoesNotMatch(InputOrOutput(), source.Text));

    // Whatever draws virtual patients could be a second trial loop. The benchmark draws them and runs no design.
    [Fact]
    public void OnlyTheTrialLoopAndTheBenchmarkDrawVirtualPatients() =>
        Assert.Equal(
            [nameof(Benchmark), nameof(Population), nameof(TrialSimulator)],
            Projects.SelectMany(TypesThatDrawPatients).Order(StringComparer.Ordinal)
        );

    /// <summary>The types whose compiled code calls a method that returns a virtual patient, or constructs one.</summary>
    private static string[] TypesThatDrawPatients(string project)
    {
        using var module = ModuleDefinition.ReadModule(System.Reflection.Assembly.Load(project).Location);
        return [.. module.Types.Where(type => CallsIn(type).Any(GivesAPatient)).Select(type => type.Name)];

        static bool GivesAPatient(MethodReference called) =>
            (called.Name == ".ctor" ? called.DeclaringType : called.ReturnType).FullName
            == typeof(VirtualPatient).FullName;
    }

    // Lambdas and iterators are compiled into nested types.
    private static IEnumerable<MethodReference> CallsIn(TypeDefinition type) =>
        type
            .Methods.Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand)
            .OfType<MethodReference>()
            .Concat(type.NestedTypes.SelectMany(CallsIn));

    private static IEnumerable<string> TypesIn(string folder) =>
        typeof(Study)
            .Assembly.GetTypes()
            .Where(type => !type.IsNested && type.Namespace?.Split('.') is [_, var name, ..] && name == folder)
            .Select(type => type.Namespace!.Split('.').ElementAtOrDefault(2) ?? type.Name)
            .Distinct();

    private static IEnumerable<(string Path, string Text)> Sources(string folder) =>
        Directory
            .GetFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories)
            .Select(path => (path, File.ReadAllText(path)));

    [GeneratedRegex(@"\b(Console|Directory|File)\.[A-Z]|\b(FileStream|StreamReader|StreamWriter|HttpClient)\b")]
    private static partial Regex InputOrOutput();
}
