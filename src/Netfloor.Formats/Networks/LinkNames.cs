namespace Netfloor.Formats.Networks;

/// <summary>Names links that were given no name: <c>a--b</c>, then <c>a--b#2</c> for a parallel one.</summary>
internal sealed class LinkNames
{
    private readonly Dictionary<string, int> _uses = [];

    public string Next(string from, string to) => Unique($"{from}--{to}");

    public string Unique(string name)
    {
        var use = _uses[name] = _uses.GetValueOrDefault(name) + 1;
        return use == 1 ? name : Unique($"{name}#{use}");
    }
}
