using Posology.Calibration;
using Posology.Conduct;
using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Designs.PhaseOne;
using Posology.Models;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Studies;

/// <summary>
/// Doses, limits, designs and scenarios, checked and ready to use. A study is immutable and safe to share between
/// threads.
/// </summary>
public sealed class Study
{
    /// <summary>A study with more results than this still opens, but they are made only as a run asks for them.</summary>
    internal const int MostResults = 100_000;

    private Study(
        Settings source,
        string? file,
        StudyContent content,
        SettingsLog log,
        IReadOnlyList<Design> designs,
        IEnumerable<Cell> cells
    )
    {
        Source = source;
        File = file;
        Content = content;
        Log = log;
        Designs = designs;
        EveryCell = content.ResultsOf(new()) <= MostResults ? cells.ToList() : cells;
    }

    /// <summary>
    /// The settings that the study was made from. Change them and call <see cref="Create(Settings)"/> to get a variant.
    /// </summary>
    public Settings Source { get; }

    /// <summary>The title, if it has one.</summary>
    public string? Title => Content.Title;

    /// <summary>The dose amounts, lowest first.</summary>
    public IReadOnlyList<double> Doses => Protocol.Doses;

    /// <summary>The designs. The first is the default.</summary>
    public IReadOnlyList<Design> Designs { get; }

    /// <summary>The scenarios' names.</summary>
    public IReadOnlyList<string> ScenarioNames => [.. Content.Scenarios.Select(scenario => scenario.Name)];

    /// <summary>Settings that are allowed but look like mistakes.</summary>
    public IReadOnlyList<InputProblem> Warnings =>
        [.. Log.Warnings.DistinctBy(warning => (warning.Line, warning.Message))];

    /// <summary>Every setting that applies, with the value that it takes.</summary>
    public IReadOnlyList<ResolvedSetting> ResolvedSettings => Log.Resolved.AsReadOnly();

    /// <summary>The groups within which a live trial's randomisation is balanced; usually none.</summary>
    public IReadOnlyList<string> Strata => [.. Content.Strata];

    /// <summary>The trials that a simulation runs in each scenario, unless it is told otherwise.</summary>
    public int Trials => Content.Trials;

    /// <summary>The seed of its virtual patients, likewise.</summary>
    public long Seed => Content.Seed;

    /// <summary>The scenarios, and the tables that say what to simulate in them. A live trial uses none of them.</summary>
    internal static IReadOnlyList<string> ScenarioTables { get; } =
    ["scenario", "sweep", "calibration", PastSearch.Key];

    internal string? File { get; }
    internal StudyContent Content { get; }
    internal SettingsLog Log { get; }
    internal Protocol Protocol => Content.Protocol;

    /// <summary>How each design that a program added can be added to a variant.</summary>
    private IReadOnlyList<Func<Study, Study>> Additions { get; init; } = [];

    /// <summary>Every design, under every swept value, in every scenario.</summary>
    internal IEnumerable<Cell> EveryCell { get; }

    /// <summary>The same, all at once.</summary>
    /// <exception cref="InvalidInputException">They are too many.</exception>
    internal IReadOnlyList<Cell> Cells =>
        EveryCell as IReadOnlyList<Cell> ?? throw TooManyResults(new(), MostResults, "a study's");

    /// <summary>
    /// Checks the settings and builds the study. With no design among them it has one DEMO design with every default.
    /// </summary>
    /// <exception cref="InvalidInputException">Some setting is wrong, missing or unknown.</exception>
    public static Study Create(Settings settings) => Create(settings, file: null);

    /// <summary>A dose as messages name it, such as "level 4 (2.5 mg/kg)".</summary>
    public string DescribeDose(int doseIndex) =>
        Protocol.AllDoses.Contains(doseIndex)
            ? Protocol.Describe(doseIndex)
            : throw new ArgumentOutOfRangeException(nameof(doseIndex));

    /// <summary>A variant with one setting changed. Designs that a program added are added to it again.</summary>
    /// <param name="path">As for <see cref="Settings.With"/>.</param>
    /// <param name="value">The new value.</param>
    /// <exception cref="InvalidInputException">The path or the value is wrong.</exception>
    public Study With(string path, object value)
    {
        var changed = Create(Source.With(path, value), File);
        foreach (var addAgain in Additions)
            changed = addAgain(changed);
        return changed;
    }

    /// <summary>A copy with one more design, such as one of your own.</summary>
    /// <exception cref="InvalidInputException">A scenario lacks an outcome on which it asks to be scored.</exception>
    public Study WithDesign(Design design) => Adding(design, addAgain: study => study.WithDesign(design));

    /// <summary>A copy with one more design: one of the study's own, with some of its rules replaced.</summary>
    /// <param name="name">The name that results will show.</param>
    /// <param name="basedOn">The name of a design in the study's settings.</param>
    /// <param name="parts">The rules to put in its place.</param>
    /// <exception cref="InvalidInputException">There is no such design, or it has no such part.</exception>
    public Study WithVariant(string name, string basedOn, DesignParts parts)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(parts);
        var original = Described(basedOn);
        if (parts.Escalation is not null && original.Escalation?.Method is not TableRule)
        {
            throw new InvalidInputException(
                $"design {original.Name} has no table of moves to replace; escalate by boin, mtpi-2, i3+3 or table."
            );
        }

        var log = new SettingsLog(File);
        var variant = Content.Kinds.Read(log.Open(TableOf(original).With("name", name)), parts);
        log.ThrowIfInvalid();
        return Adding(variant!, addAgain: study => study.WithVariant(name, basedOn, parts));
    }

    /// <summary>Simulates each design in each scenario, on the same virtual patients.</summary>
    /// <param name="options">What to run; by default everything.</param>
    /// <param name="progress">Told the share done, from 0 to 1, on any thread.</param>
    /// <param name="cancellationToken">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">
    /// An option is out of range or names nothing in the study, or the study has no scenario.
    /// </exception>
    public IReadOnlyList<OperatingCharacteristics> Simulate(
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var plan = new SimulationPlan(this, options ?? new());
        return plan.Run(Ledger(plan.Threads, progress, cancellationToken));
    }

    /// <summary>
    /// Searches a design's settings as the study's calibration asks, and checks the winner on fresh patients.
    /// </summary>
    /// <param name="options">The design is the first one named, or else the study's first.</param>
    /// <param name="progress">Told the share done of each of the search's passes in turn, on any thread.</param>
    /// <param name="cancellationToken">Stops the search with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">
    /// An option or the search is wrong, or the study has no scenario.
    /// </exception>
    public CalibrationResult Calibrate(
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var figures = new InvariantCulture();
        var plan = new CalibrationPlan(this, options ?? new());
        var ledger = Ledger(plan.Threads, progress, cancellationToken);
        var outcome = plan.Search(ledger);
        var calibrated = outcome.Winner is { } winner ? Create(plan.Calibrated(outcome, winner)) : null;
        return new(outcome, calibrated, plan.Confirmation(outcome.Winner).Run(ledger));
    }

    /// <summary>Fits a built-in design's models to patients and applies its rules to every dose.</summary>
    /// <param name="patients">The patients.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="precision">How closely to compute.</param>
    public Analysis Analyze(
        IEnumerable<Patient> patients,
        string? design = null,
        Precision precision = Precision.Full
    ) => new(BuiltIn(design), Protocol.Accept(patients), precision);

    /// <summary>Decides what a trial does next, with the function that <see cref="Simulate"/> uses.</summary>
    /// <param name="state">
    /// <see cref="TrialState.Start"/>, or the <see cref="Decision.Next"/> of this study and design's last decision.
    /// </param>
    /// <param name="patients">Everyone enrolled so far.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="precision">How closely to compute.</param>
    public Decision Decide(
        TrialState state,
        IEnumerable<Patient> patients,
        string? design = null,
        Precision precision = Precision.Full
    )
    {
        ArgumentNullException.ThrowIfNull(state);
        return Hosted(Find(design)).Decide(Protocol, state, Protocol.Accept(patients), new(precision));
    }

    internal static Study Create(Settings settings, string? file)
    {
        ArgumentNullException.ThrowIfNull(settings);
        using var figures = new InvariantCulture();
        if (settings["design"]?.Content is null or ImmutableArray<SettingValue> { IsEmpty: true })
            settings = settings.With("design", new[] { Settings.Empty.With("name", "DEMO") });
        var (content, log) = Read(settings, file);

        // Making every cell is what checks each swept value. If they are too many, the written scenarios serve for that.
        if (content.ResultsOf(new()) > MostResults)
            _ = content
                .Designs.SelectMany((_, index) => Swept(settings.Without("random_scenarios"), file, content, index))
                .Count();
        return new(
            settings,
            file,
            content,
            log,
            content.Designs,
            content.Designs.SelectMany((_, index) => Swept(settings, file, content, index))
        );
    }

    internal BuiltInDesign BuiltIn(string? name) =>
        Find(name) as BuiltInDesign
        ?? throw new InvalidInputException($"only a built-in design can do this, and '{name}' is not one.");

    /// <summary>
    /// A design that the settings describe in full, so that it can be stored and made again from them.
    /// </summary>
    internal BuiltInDesign Described(string? name)
    {
        if (Find(name) is BuiltInDesign design && Content.Designs.Contains(design))
            return design;
        throw new InvalidInputException(
            $"design {name} was added by a program, and this needs one that the study's settings describe."
        );
    }

    /// <summary>
    /// How to read patients for a design. An escalation needs only its own outcomes, whatever it was compared with.
    /// </summary>
    internal PatientLayout LayoutFor(Design? design) =>
        design is PhaseOneDesign escalation ? Content.Layout.Needing(escalation.EveryOutcome) : Content.Layout;

    /// <summary>A built-in design's table, as it was written.</summary>
    internal Settings TableOf(BuiltInDesign design) =>
        (Settings)Source.Find(Invariant($"design.{Content.Designs.ToList().IndexOf(design)}"))!.Content;

    /// <summary>What a live trial of one of its designs needs of it.</summary>
    internal TrialRules RulesOf(string design)
    {
        var settings = Log.Resolved.Where(setting =>
            setting.Read is not null && !ScenarioTables.Contains(setting.Path.Split('.')[0])
        );
        var layout = Content.Layout;
        var labels = layout.DoseLabels.SelectMany((group, dose) => group.Codes.Select(label => (label, Doses[dose])));
        return new(
            BuiltIn(design),
            settings.ToDictionary(
                setting => setting.Path,
                setting => SettingsText.Brief(SettingValue.From(setting.Read!))
            ),
            labels.ToDictionary(StringComparer.OrdinalIgnoreCase),
            FilesGiveLevels: layout is { DoseCoding: DoseCoding.Level, DoseLabels: [] }
        )
        {
            Strata = Content.Strata,
            StatesToxicityWindow = Content.StatesToxicityWindow,
        };
    }

    internal Design Find(string? name) =>
        name is null
            ? Designs[0]
            : Designs.FirstOrDefault(design => design.Name == name)
                ?? throw Unknown("design", name, Designs.Select(design => design.Name));

    /// <param name="whose">"a study's" or "one run's".</param>
    internal InvalidInputException TooManyResults(SimulationOptions options, int most, string whose) =>
        new(
            Invariant(
                $"these designs, swept values and scenarios make {Content.ResultsOf(options):N0} results, and {whose} limit is {most:N0}; "
            ) + "run fewer at a time, or shorten the sweeps.",
            File
        );

    internal InvalidInputException Unknown(string what, string name, IEnumerable<string> known) =>
        new(
            $"there is no {what} named '{name}'; "
                + $"the study has {Names.List(known.Take(20).Select(other => $"'{other}'"))}.",
            File
        );

    private static TrialLedger Ledger(int threads, IProgress<double>? progress, CancellationToken cancellation) =>
        new(threads, []) { Progress = (_, share) => progress?.Report(share), Cancellation = cancellation };

    private Study Adding(Design design, Func<Study, Study> addAgain)
    {
        ArgumentNullException.ThrowIfNull(design);
        if (Designs.Any(other => other.Name == design.Name))
            throw new ArgumentException($"The study already has a design named '{design.Name}'.", nameof(design));
        if (design is BuiltInDesign builtIn && !Protocol.Suits(builtIn.Models.Protocol))
            throw new ArgumentException("That design was made for other doses, limits or units.", nameof(design));

        var hosted = Hosted(design);
        var needed = hosted.Needs;
        if (Content.Scenarios.FirstOrDefault(scenario => !scenario.Gives(needed)) is { } lacking)
        {
            throw new InvalidInputException(
                $"design {design.Name} needs {Phrases.Of(needed & ~lacking.Given)}, "
                    + $"which scenario '{lacking.Name}' does not give; add it there.",
                File
            );
        }

        var cells = Content.Scenarios.Select(scenario => new Cell(design.Name, hosted, scenario));
        return new(Source, File, Content, Log, [.. Designs, design], EveryCell.Concat(cells))
        {
            Additions = [.. Additions, addAgain],
        };
    }

    private Design Hosted(Design design)
    {
        if (design is BuiltInDesign)
            return design;
        var first = Content.Designs[0];
        bool optimalIsKnown = Content.Scenarios.All(scenario => scenario.Gives(Aim.Optimal.Needs));
        return new HostedDesign(design, first, design.StatedAim ?? (optimalIsKnown ? Aim.Optimal : first.Aim));
    }

    private static (StudyContent Content, SettingsLog Log) Read(Settings settings, string? file)
    {
        var log = new SettingsLog(file);
        var content = new StudyContent(log.Open(settings, line: file is null ? 0 : 1));
        log.ThrowIfInvalid();
        return (content, log);
    }

    private static IEnumerable<Cell> Swept(Settings settings, string? file, StudyContent content, int index)
    {
        var design = content.Designs[index];
        var sweeps = content.Sweeps.Where(sweep => sweep.Varies(design.Name)).ToList();
        if (sweeps.Count == 0)
            return content.Scenarios.Select(scenario => new Cell(design.Name, design, scenario));

        var alone = settings
            .Without("sweep")
            .Without("calibration")
            .With("design", new[] { settings.Find(Invariant($"design.{index}"))! });
        IEnumerable<(Settings Settings, string[] Labels)> variants = [(alone, [])];
        foreach (var sweep in sweeps)
            variants =
                from variant in variants
                from value in Enumerable.Range(0, sweep.Values.Length)
                select (sweep.Apply(variant.Settings, value), (string[])[.. variant.Labels, sweep.Labels[value]]);
        return from variant in variants
            let read = Read(variant.Settings, file).Content
            from scenario in read.Scenarios
            select new Cell($"{design.Name} [{string.Join("; ", variant.Labels)}]", read.Designs[0], scenario);
    }
}
