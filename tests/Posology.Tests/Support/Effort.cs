namespace Posology.Tests.Support;

/// <summary>
/// How much the tests do. A plain run is quick. With POSOLOGY_LONG_TESTS=1, as in CI, every test runs at its full
/// count.
/// </summary>
internal static class Effort
{
    private const string Switch = "POSOLOGY_LONG_TESTS";

    public static bool IsFull { get; } = Environment.GetEnvironmentVariable(Switch) == "1";

    /// <summary>For a count of cases that are each checked alone, so that no tolerance depends on it.</summary>
    public static int Count(int quick, int full) => IsFull ? full : quick;

    /// <summary>For a test that has no quick form: its tolerance needs every trial, or it starts a large program.</summary>
    public static void SkipUnlessFull() => Assert.SkipUnless(IsFull, $"This test is long. Set {Switch}=1 to run it.");
}
