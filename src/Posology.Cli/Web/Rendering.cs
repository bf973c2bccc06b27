using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Posology.Cli.Web.Pages;

namespace Posology.Cli.Web;

/// <summary>Renders Razor components to text. Razor escapes all that it is given.</summary>
internal static class Rendering
{
    private static readonly ServiceProvider Services = new ServiceCollection().BuildServiceProvider();

    public static string Of<T>(object model)
        where T : Page
    {
        using var renderer = new HtmlRenderer(Services, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?> { [nameof(Page.Model)] = model });
        return renderer.Dispatcher.InvokeAsync(Render).GetAwaiter().GetResult();

        async Task<string> Render() => (await renderer.RenderComponentAsync<T>(parameters)).ToHtmlString();
    }
}
