using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Escalation;

namespace Posology.Studies.Building;

/// <summary>
/// A built-in design. Use <see cref="DemoSpec"/>, <see cref="FocusSpec"/> or <see cref="EscalationSpec"/>, or this
/// type itself with the <c>kind</c> in <see cref="More"/>.
/// </summary>
/// <param name="Name">The name that results show.</param>
public record DesignSpec(string Name)
{
    /// <summary>Any other settings of the design, by their names in a study file.</summary>
    public Settings More { get; init; } = Settings.Empty;

    internal Settings ToSettings()
    {
        var settings = new SettingsWriter();
        settings.Set("name", Name);
        WriteTo(settings);
        return settings.Joined(More);
    }

    private protected static string? NameOf(EscalationMethod? method)
    {
        if (method is null)
            return null;
        return EscalationPlan.Methods.FirstOrDefault(named => named.Value == method).Key ?? $"{method}";
    }

    private protected virtual void WriteTo(SettingsWriter settings) { }
}
