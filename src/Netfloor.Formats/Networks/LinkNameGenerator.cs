namespace Netfloor.Formats.Networks;

/// <summary>
/// Generates unique names for links that have none: <c>a--b</c>, then <c>a--b#2</c> for a parallel link.
/// </summary>
internal sealed class LinkNameGenerator
{
    private readonly Dictionary<string, int> _lastNumberByName = [];

    public string Generate(string from, string to) => MakeUnique($"{from}--{to}");

    /// <summary>Returns the name itself on its first use, and afterwards the name with the next free number.</summary>
    public string MakeUnique(string name)
    {
        var uniqueName = name;
        while (!_lastNumberByName.TryAdd(uniqueName, 1))
        {
            _lastNumberByName[name]++;
            uniqueName = $"{name}#{_lastNumberByName[name]}";
        }

        return uniqueName;
    }
}
