using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>Looks up the names of the links that are attached to a device or to a shared segment.</summary>
internal sealed class LinkIndex
{
    private Dictionary<string, List<string>> _linkNamesByNode = [];

    public IReadOnlyList<string> GetLinkNames(string deviceOrSegment) =>
        _linkNamesByNode.GetValueOrDefault(deviceOrSegment) ?? [];

    public void Add(LinkFound link)
    {
        foreach (var node in GetNodes(link))
        {
            _linkNamesByNode.TryAdd(node, []);
            _linkNamesByNode[node].Add(link.Name);
        }
    }

    public void Remove(LinkFound link)
    {
        foreach (var node in GetNodes(link))
        {
            _linkNamesByNode.GetValueOrDefault(node)?.Remove(link.Name);
        }
    }

    public LinkIndex Clone() =>
        new() { _linkNamesByNode = _linkNamesByNode.ToDictionary(entry => entry.Key, entry => entry.Value.ToList()) };

    private static IEnumerable<string> GetNodes(LinkFound link)
    {
        var devices = link.Ends.Select(end => end.Device);
        return link.Segment is null ? devices : devices.Append(link.Segment);
    }
}
