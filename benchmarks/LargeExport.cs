using static System.FormattableString;

namespace Posology.Benchmarks;

/// <summary>A synthetic ADaM export in which, as in real ones, laboratory values take nearly all the room.</summary>
internal static class LargeExport
{
    private const int Patients = 300;
    private const long Bytes = 200_000_000;

    private const string Study = """
        doses = [1, 2, 3]
        [[patients.table]]
        file = "adsl"
        columns = { dose = "TRT01AN", toxicity = "DLTFL", response = "BOR", time = "PFS", event = "PFSEVT" }
        [[patients.table]]
        file = "adlb"
        where = { PARAMCD = "TEST0", AVISITN = 1 }
        columns = { biomarker = "AVAL" }
        """;

    public static (string Study, string Folder) Write(string scratch)
    {
        string folder = Directory.CreateDirectory(Path.Combine(scratch, "adam")).FullName;
        var subjects = Enumerable.Range(0, Patients).Select(Subject);
        File.WriteAllLines(Path.Combine(folder, "adsl.csv"), subjects.Prepend("USUBJID,TRT01AN,DLTFL,BOR,PFS,PFSEVT"));
        WriteLaboratory(Path.Combine(folder, "adlb.csv"));

        string study = Path.Combine(scratch, "adam.toml");
        File.WriteAllText(study, Study);
        return (study, folder);
    }

    private static string Subject(int patient)
    {
        string toxicity = patient % 7 == 0 ? "Y" : "N";
        string response = patient % 4 == 0 ? "PR" : "SD";
        return Invariant($"S-{patient},{patient % 3 + 1},{toxicity},{response},{1 + patient % 11},{patient % 2}");
    }

    private static void WriteLaboratory(string path)
    {
        const int Tests = 50;
        using var file = new StreamWriter(path);
        file.WriteLine("STUDYID,USUBJID,PARAMCD,PARAM,AVISITN,AVISIT,ADT,AVAL,BASE,ANRIND,SAFFL");
        for (int row = 0; file.BaseStream.Position < Bytes; row++)
        {
            int patient = row % Patients;
            int test = row / Patients % Tests;
            int visit = row / Patients / Tests;
            double value = 3 + patient % 3 + row % 17 * 0.125;
            file.WriteLine(
                Invariant($"SYNTHETIC,S-{patient},TEST{test},Laboratory test {test} (U/L),{visit},Visit ")
                    + Invariant($"{visit},2025-03-01,{value},4.25,NORMAL,Y")
            );
        }
    }
}
