namespace Posology.Cli;

/// <summary>Text files built into the tool, so that it has them wherever it is run.</summary>
internal static class Resources
{
    public static string Text(string name)
    {
        var stream = typeof(Resources).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException(name);
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
