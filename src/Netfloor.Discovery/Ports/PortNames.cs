namespace Netfloor.Discovery;

/// <summary>Matches the abbreviated and the full spellings of a port's name.</summary>
public static class PortNames
{
    private const int MinPrefixLength = 2;

    /// <summary>
    /// Returns a predicate that accepts a port whose name is a shorter or longer spelling of the text, as Gi0/1 is of
    /// GigabitEthernet0/1.
    /// </summary>
    /// <param name="text">The name to look for.</param>
    /// <param name="nameOf">Returns the name of a port.</param>
    public static Func<T, bool> ShortOrLong<T>(string text, Func<T, string> nameOf)
    {
        var (prefix, numbers) = SplitAtFirstDigit(text);
        return port => prefix.Length >= MinPrefixLength && IsSpellingOf(nameOf(port), prefix, numbers);
    }

    private static bool IsSpellingOf(string name, string prefix, string numbers)
    {
        // This test rejects most names before any string is allocated.
        if (!name.EndsWith(numbers, StringComparison.Ordinal))
        {
            return false;
        }

        var (namePrefix, nameNumbers) = SplitAtFirstDigit(name);
        if (namePrefix.Length < MinPrefixLength || nameNumbers != numbers)
        {
            return false;
        }

        return namePrefix.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
            || prefix.StartsWith(namePrefix, StringComparison.OrdinalIgnoreCase);
    }

    private static (string Prefix, string Numbers) SplitAtFirstDigit(string name)
    {
        var firstDigit = name.AsSpan().IndexOfAnyInRange('0', '9');
        return firstDigit > 0 ? (name[..firstDigit].TrimEnd(), name[firstDigit..]) : ("", name);
    }
}
