using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Finds the node, link or risk group that a user has named. The prefix (link:, node: or group:) may be omitted where
/// the name is unique.
/// </summary>
internal sealed class ComponentNameResolver(IReadOnlyCollection<ComponentId> components)
{
    private readonly ILookup<string, ComponentId> _componentsByName = components.ToLookup(component => component.Name);

    private CableIndex Cables =>
        field ??= new(components.Where(id => id.Kind == ComponentKind.Link).Select(id => id.Name));

    /// <summary>Returns every component that the text may mean. A link may also be named by one of its ends.</summary>
    public IReadOnlyList<ComponentId> FindMatches(string text)
    {
        var prefixedId = ComponentId.FromText(text);
        if (prefixedId is { } id && _componentsByName[id.Name].Contains(id))
        {
            return [id];
        }

        if (_componentsByName.Contains(text))
        {
            return [.. _componentsByName[text]];
        }

        var linkName = prefixedId is { Kind: ComponentKind.Link } link ? link.Name : text;
        return Cables.Find(linkName).ConvertAll(ComponentId.Link);
    }

    /// <exception cref="InputException">The text names no component, or several.</exception>
    public ComponentId Resolve(string text, string source)
    {
        var matches = FindMatches(text);
        if (matches.Count == 0)
        {
            var knownNames = components.SelectMany(id => new[] { id.Name, id.ToString() });
            throw new InputException(
                source,
                $"the network has no component {Spelling.Quote(text)}",
                Spelling.Suggest(text, knownNames, "write link:NAME, node:NAME or group:NAME")
            );
        }

        if (matches.Count > 1)
        {
            throw new InputException(
                source,
                $"'{text}' names more than one component",
                $"Write {string.Join(" or ", matches)}"
            );
        }

        return matches[0];
    }
}
