using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Reads the keys that describe routing: <c>asn</c>, <c>area</c>, <c>address</c> and <c>routing</c>.</summary>
internal static class RoutingKeyReader
{
    public static Syntax<uint> AsnSyntax { get; } =
        new($"an AS number from 1 to {uint.MaxValue}, such as 64512", ParseAsn);

    /// <summary>Reads <c>area</c>, which is one area or a list of them.</summary>
    public static IReadOnlyList<RoutingArea> ReadAreas(MappingReader fields)
    {
        var areas = new List<RoutingArea>();
        foreach (var text in fields.ReadNames("area"))
        {
            if (RoutingArea.FromText(text) is { } area)
            {
                areas.Add(area);
            }
            else
            {
                fields.AddError(
                    "area",
                    $"'area' cannot be {Spelling.Quote(text)}",
                    "Write an OSPF area such as 0 or 0.0.0.1, 'ospfv3 1', level-1, level-2 or bgp, or a list of these"
                );
            }
        }

        return [.. areas.Distinct()];
    }

    /// <summary>Reads <c>address</c>, and returns it in its canonical form.</summary>
    public static string? ReadAddress(MappingReader fields)
    {
        if (fields.ReadName("address") is not { } text)
        {
            return null;
        }

        var address = ParseAddress(text);
        if (address is null)
        {
            fields.AddError(
                "address",
                $"'address' cannot be {Spelling.Quote(text)}",
                "Write one IP address of the node, such as 192.0.2.1, with no prefix length or port"
            );
        }

        return address?.ToString();
    }

    /// <summary>Reads the <c>routing</c> list, whose entries are facts in the words of the fact format.</summary>
    /// <returns>The line on which each fact is first given.</returns>
    public static Dictionary<RoutingFact, int> ReadFacts(MappingReader section)
    {
        var value = section.ReadRaw("routing");
        if (value is not (null or DocList))
        {
            section.AddError("routing", "'routing' must be a list", "Start each entry with '- '");
        }

        var linesByFact = new Dictionary<RoutingFact, int>();
        foreach (var item in (value as DocList)?.Items ?? [])
        {
            var words = ReadWords(item);
            if (!words.Contains("") && RoutingFactFormat.FromWords(words) is { } fact)
            {
                linesByFact.TryAdd(fact, item.Line);
                continue;
            }

            var shown = words.Count > 0 ? Spelling.Quote(string.Join(", ", words)) : "this entry";
            section.Problems.AddError(
                item.Line,
                $"{shown} is not a routing fact",
                "Write its kind and then what it is about, as in '- [no_transit, hub, isp-a, isp-b]'"
            );
        }

        return linesByFact;
    }

    /// <summary>Returns the words of a list, with an empty string for each item that is no word.</summary>
    private static List<string> ReadWords(DocValue item)
    {
        var values = (item as DocList)?.Items ?? [];
        return values.ConvertAll(value => (value as DocScalar)?.Text?.Trim().ComposeAccents() ?? "");
    }

    // An AS number may be written as 65546, as AS65546, or in the "asdot" form 1.10 of RFC 5396.
    private static uint? ParseAsn(string text)
    {
        var digits = text.Trim();
        if (digits.StartsWith("AS", StringComparison.OrdinalIgnoreCase))
        {
            digits = digits[2..].TrimStart();
        }

        var number = digits.Split('.') switch
        {
            [var plain] => ParseDigits(plain, uint.MaxValue),
            [var high, var low] => (ParseDigits(high, ushort.MaxValue) << 16) | ParseDigits(low, ushort.MaxValue),
            _ => null,
        };
        return number > 0 ? number : null;
    }

    private static uint? ParseDigits(string text, uint max) =>
        uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number <= max
            ? number
            : null;

    // IPAddress also accepts "10.1", octal parts, a port and a zone, each of which is more likely to be a mistake.
    private static IPAddress? ParseAddress(string text)
    {
        if (!IPAddress.TryParse(text, out var address))
        {
            return null;
        }

        var isPlain =
            address.AddressFamily == AddressFamily.InterNetwork
                ? address.ToString() == text
                : !text.AsSpan().ContainsAny("[%/");
        return isPlain ? address : null;
    }
}
