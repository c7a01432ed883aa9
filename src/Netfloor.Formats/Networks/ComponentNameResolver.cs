using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Finds the component that a user means. The prefix may be dropped where the name is unique.</summary>
internal sealed class ComponentNameResolver(IReadOnlyCollection<ComponentId> components)
{
    private readonly ILookup<string, ComponentId> _byName = components.ToLookup(component => component.Name);

    private CableIndex Cables =>
        field ??= new(components.Where(id => id.Kind == ComponentKind.Link).Select(id => id.Name));

    /// <summary>A link may be named by one of its ends.</summary>
    public IReadOnlyList<ComponentId> FindMatches(string text) =>
        ComponentId.FromText(text) is var id && id is { } named && _byName[named.Name].Contains(named) ? [named]
        : _byName.Contains(text) ? [.. _byName[text]]
        : Cables.Find(id is { Kind: ComponentKind.Link } link ? link.Name : text).ConvertAll(ComponentId.Link);

    /// <exception cref="InputException">The text names no component, or several.</exception>
    public ComponentId Resolve(string text, string source) =>
        FindMatches(text) switch
        {
            [var only] => only,
            [] => throw new InputException(
                source,
                $"the network has no component {Spelling.Quote(text)}",
                Spelling.Suggest(
                    text,
                    components.SelectMany(id => new[] { id.Name, id.ToString() }),
                    "write link:NAME, node:NAME or group:NAME"
                )
            ),
            var several => throw new InputException(
                source,
                $"'{text}' names more than one component",
                $"Write {string.Join(" or ", several)}"
            ),
        };
}
