using Posology.Conduct;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>
/// Each patient's follow-up as a bar. A response, and a toxicity with no date, are shown by colour.
/// </summary>
internal sealed class Swimmers(Protocol protocol, IReadOnlyList<Participant> patients)
{
    private const int LanesAChart = 50;
    private const int MostLanes = 300;

    private readonly Vocabulary words = Vocabulary.Of(protocol);

    // Calendar time needs every patient's time on trial.
    private readonly bool isDated = patients.All(patient => patient.Elapsed is not null);
    private readonly double longest = patients.Max(patient => patient.Elapsed) ?? 0;

    public Figure Draw()
    {
        var lanes = patients.OrderBy(Start).TakeLast(MostLanes).ToList();
        double end = Math.Max(
            protocol.Calendar.ToxicityWindow,
            lanes.Max(patient => Start(patient) + LastMark(patient))
        );
        return new(
            Words.Sentences(
                "Each patient's follow-up from their first dose.",
                lanes.Any(IsUndatedToxicity)
                    ? "Where the data do not date a toxicity, its whole window is marked."
                    : null,
                patients.Count > lanes.Count ? $"The latest {lanes.Count} patients are shown." : null
            ),
            [.. lanes.Chunk(LanesAChart).Select(some => Draw(some, end))]
        );
    }

    private Drawing Draw(Participant[] lanes, double end)
    {
        string origin = isDated ? "the trial's first dose" : "first dose";
        string[] names =
        [
            .. lanes.Select(patient =>
                $"{Chart.Short(patient.Id, 22)}, {Chart.Short(protocol.Amount(patient.Dose), 22)}"
            ),
        ];
        var chart = new Chart($"Time from {origin} ({protocol.TimeUnitName})", "Patient and dose")
            .X(0, 1.02 * end)
            .Rows(names);
        Bars(patient => patient.Data.Response != true, Length, Chart.Grey, "Follow-up", thickness: 4);
        Bars(patient => patient.Data.Response == true, Length, Chart.Blue, "Responder", thickness: 4);
        Bars(IsUndatedToxicity, Window, Chart.Vermilion, Chart.Short(words.Say("Toxicity"), 30), thickness: 8);
        Dots(patient => patient.Data.Event ? Length(patient) : null, Chart.Black, words.Say("Events"));
        if (lanes.Any(patient => patient.Fate.ToxicityAfter is not null))
            Dots(patient => patient.Fate.ToxicityAfter, Chart.Vermilion, $"{words.Say("Toxicity")} began");
        if (
            protocol.Evaluability.Event != SurvivalEvent.Death
            && lanes.Any(patient => patient.Fate.DiedAfter is not null)
        )
            Dots(patient => patient.Fate.DiedAfter, Chart.Grey, "Death");
        return chart.Draw("Patient timeline", Drawing.PageWidth, 100 + 14 * lanes.Length);

        void Dots(Func<Participant, double?> after, int style, string name)
        {
            var marked = lanes.Index().Where(lane => after(lane.Item) is not null);
            chart.Dots(
                marked.Select(lane => (Start(lane.Item) + after(lane.Item).GetValueOrDefault(), (double)lane.Index)),
                style,
                Chart.Short(name, 30)
            );
        }

        void Bars(
            Func<Participant, bool> has,
            Func<Participant, double> length,
            int style,
            string? name,
            double thickness
        )
        {
            foreach (var (row, patient) in lanes.Index().Where(lane => has(lane.Item)))
            {
                chart.Line(
                    [(Start(patient), row), (Start(patient) + length(patient), row)],
                    style,
                    name,
                    thickness: thickness
                );
                name = null;
            }
        }
    }

    private static bool IsUndatedToxicity(Participant patient) =>
        patient is { Toxicity: true, Fate.ToxicityAfter: null };

    private double Start(Participant patient) => isDated ? longest - patient.Elapsed.GetValueOrDefault() : 0;

    private double LastMark(Participant patient) =>
        Math.Max(Length(patient), Math.Max(patient.Fate.ToxicityAfter ?? 0, patient.Fate.DiedAfter ?? 0));

    private double Window(Participant patient) => Math.Min(protocol.Calendar.ToxicityWindow, Length(patient));

    // With no time recorded, all that is known is that an assessed patient was watched through the window.
    private double Length(Participant patient)
    {
        double watched = patient.Toxicity is null ? 0 : protocol.Calendar.ToxicityWindow;
        return patient.Data.Time is > 0 and var time ? time : patient.Fate.ObservedUntil ?? patient.Elapsed ?? watched;
    }
}
