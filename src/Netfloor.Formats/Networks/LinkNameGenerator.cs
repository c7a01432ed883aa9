namespace Netfloor.Formats.Networks;

/// <summary>Names links that were given no name: <c>a--b</c>, then <c>a--b#2</c> for a parallel one.</summary>
internal sealed class LinkNameGenerator
{
    private readonly Dictionary<string, int> _uses = [];

    public string Generate(string from, string to) => MakeUnique($"{from}--{to}");

    public string MakeUnique(string name)
    {
        var use = _uses[name] = _uses.GetValueOrDefault(name) + 1;
        while (use > 1 && !_uses.TryAdd($"{name}#{use}", 1))
        {
            use = ++_uses[name];
        }

        return use == 1 ? name : $"{name}#{use}";
    }
}
