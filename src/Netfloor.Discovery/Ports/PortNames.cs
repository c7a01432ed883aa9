namespace Netfloor.Discovery;

public static class PortNames
{
    /// <summary>A test for ports whose name is a shorter or longer spelling of the text, as Gi0/1 is of GigabitEthernet0/1.</summary>
    public static Func<T, bool> ShortOrLong<T>(string text, Func<T, string> nameOf)
    {
        var (word, numbers) = Split(text);
        return port =>
            word.Length > 1
            && nameOf(port).EndsWith(numbers, StringComparison.Ordinal)
            && Split(nameOf(port)) is ({ Length: > 1 } own, var rest)
            && rest == numbers
            && (
                own.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                || word.StartsWith(own, StringComparison.OrdinalIgnoreCase)
            );
    }

    private static (string Word, string Numbers) Split(string name) =>
        name.AsSpan().IndexOfAnyInRange('0', '9') is > 0 and var digit
            ? (name[..digit].TrimEnd(), name[digit..])
            : ("", name);
}
