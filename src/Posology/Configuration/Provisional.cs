namespace Posology.Configuration;

/// <summary>Marks a public member that the tool needs, and that may still change.</summary>
internal static class Provisional
{
    /// <summary>The diagnostic that a program must suppress to use one.</summary>
    public const string Id = "POSOLOGY001";
}
