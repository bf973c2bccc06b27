using Posology.Files;
using Posology.Validation;

string path = Repository.PathOf("docs/validation.md");
OutputFile.Write(path, ValidationPage.Write(Console.Error.WriteLine));
Console.WriteLine($"Wrote {path}.");
