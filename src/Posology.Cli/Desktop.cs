using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Posology.Cli;

/// <summary>For someone who starts Posology with a mouse.</summary>
internal static class Desktop
{
    /// <summary>
    /// Windows gives a program that is double-clicked a console of its own. A shell shares its console.
    /// </summary>
    public static bool WasDoubleClicked =>
        OperatingSystem.IsWindows() && !Console.IsOutputRedirected && GetConsoleProcessList(new uint[2], 2) == 1;

    /// <summary>The arguments that open the page, on a folder among the user's documents.</summary>
    public static string[] OpenThePage()
    {
        string documents = Environment.GetFolderPath(
            Environment.SpecialFolder.MyDocuments,
            Environment.SpecialFolderOption.Create
        );
        return ["serve", "--open", "--dir", Directory.CreateDirectory(Path.Combine(documents, "Posology")).FullName];
    }

    /// <summary>False if there is no browser to start.</summary>
    public static bool Browse(string link)
    {
        try
        {
            Process.Start(new ProcessStartInfo(link) { UseShellExecute = true })?.Dispose();
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    [DllImport("kernel32.dll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint GetConsoleProcessList([Out] uint[] processes, uint room);
}
