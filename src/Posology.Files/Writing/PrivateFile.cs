using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Posology.Files.Writing;

/// <summary>Files that only their owner can read, because they hold a randomisation's seed or patients' data.</summary>
internal static class PrivateFile
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>A new file, private from its first moment.</summary>
    public static FileStream Create(string path)
    {
        if (OperatingSystem.IsWindows())
            return CreateOnWindows(path);
        return new(
            path,
            new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                UnixCreateMode = OwnerOnly,
            }
        );
    }

    /// <summary>Makes an existing file private. Only its owner may, so for anyone else it stays as it is.</summary>
    public static void Restrict(string path)
    {
        try
        {
            if (OperatingSystem.IsWindows())
                new FileInfo(path).SetAccessControl(OwnerAlone());
            else
                File.SetUnixFileMode(path, OwnerOnly);
        }
        catch (Exception exception)
            when (exception is UnauthorizedAccessException or IOException or InvalidOperationException)
        {
            // The entry that prompted this has been recorded, and must not be reported as a failure.
        }
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateOnWindows(string path) =>
        new FileInfo(path).Create(
            FileMode.CreateNew,
            FileSystemRights.Write,
            FileShare.None,
            4096,
            FileOptions.None,
            OwnerAlone()
        );

    [SupportedOSPlatform("windows")]
    private static FileSecurity OwnerAlone()
    {
        using var identity = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new(identity.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return security;
    }
}
