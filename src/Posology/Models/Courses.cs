namespace Posology.Models;

/// <summary>The four kinds of patient, by their early outcomes.</summary>
internal static class Courses
{
    public const int Count = 4;

    public static int Of(bool toxicity, bool response) => (toxicity ? 1 : 0) + (response ? 2 : 0);

    public static bool HasToxicity(int course) => course % 2 == 1;

    public static bool HasResponse(int course) => course >= 2;

    /// <summary>Whether a course agrees with what is known of a patient.</summary>
    public static bool Allows(int course, bool? toxicity, bool? response) =>
        toxicity != !HasToxicity(course) && response != !HasResponse(course);
}
