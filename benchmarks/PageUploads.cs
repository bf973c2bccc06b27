using System.Diagnostics;

namespace Posology.Benchmarks;

/// <summary>Sends a large synthetic export to the page, as a browser does for a preview.</summary>
internal static class PageUploads
{
    public const int Megabytes = 240;

    /// <summary>The server's greatest memory over three different uploads, in MB.</summary>
    /// <param name="folder">It has the record study.trial.</param>
    public static async Task<double> PeakMemory(string tool, string folder)
    {
        var start = new ProcessStartInfo("dotnet", [tool, "serve", "--dir", folder, "--port", "0"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var server = Process.Start(start)!;
        try
        {
            var link = new Uri((await server.StandardOutput.ReadLineAsync())!.Split(' ')[^1]);
            using var browser = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = link };
            await browser.GetStringAsync(link);
            for (int patients = 1; patients <= 3; patients++)
            {
                using var form = new MultipartFormDataContent
                {
                    { new StringContent("preview"), "do" },
                    { new StreamContent(File.OpenRead(WriteExport(folder, patients))), "file", "export.csv" },
                };
                using var reply = await browser.PostAsync("/trial/study.trial/update", form);
                if (!(await reply.Content.ReadAsStringAsync()).Contains("This is a preview", StringComparison.Ordinal))
                    throw new InvalidOperationException("The page did not read the upload.");
            }

            server.Refresh();
            return server.PeakWorkingSet64 / 1e6;
        }
        finally
        {
            server.Kill();
        }
    }

    // One row for each visit, with a long note that nothing reads.
    private static string WriteExport(string folder, int patients)
    {
        string path = Path.Combine(folder, "export.csv");
        string note = new('x', 1000);
        using var export = new StreamWriter(path);
        export.WriteLine("patient,visit,dose,toxicity,note");
        for (int visit = 0; export.BaseStream.Position < Megabytes * 1_000_000L; visit++)
            export.WriteLine($"P{visit % patients},{visit},10,0,{note}");
        return path;
    }
}
