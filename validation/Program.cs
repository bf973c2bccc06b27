using Posology.Files;
using Posology.Validation;

Dictionary<string, (string Heading, Func<string> Write)> sections = new()
{
    ["robust"] = (RobustPage.Heading, RobustPage.Write),
    ["focus"] = (FocusPage.Heading, FocusPage.Write),
    ["practice"] = (PracticePage.Heading, PracticePage.Write),
};
if (args.Except(sections.Keys).Any())
{
    Console.Error.WriteLine($"Name none, or some of: {string.Join(", ", sections.Keys)}.");
    return 2;
}

string path = Repository.PathOf("docs/validation.md");
string page = File.ReadAllText(path);
if (args.Length == 0)
{
    (page, string cells) = new ValidationPage(Console.Error.WriteLine).Write();
    OutputFile.Write(Repository.PathOf("docs/validation-cells.md"), cells);
}

foreach (var (heading, write) in args.Select(name => sections[name]))
{
    int start = page.IndexOf(heading, StringComparison.Ordinal);
    int end = page.IndexOf("\n## ", start, StringComparison.Ordinal);
    page = page[..start] + write() + page[end..];
}

OutputFile.Write(path, page);
Console.WriteLine($"Wrote {path}.");
return 0;
