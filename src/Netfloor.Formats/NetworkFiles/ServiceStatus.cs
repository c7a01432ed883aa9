using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Decides from the attributes of a link or a node, in any format, whether it is in service.</summary>
/// <remarks>
/// Three kinds of attribute can say so: a status such as "LinkStatus: Planned", a flag such as "enabled: false", and a
/// note such as "under construction". A link whose status is not understood is left out too, because leaving a link
/// out can only lower a bound.
/// </remarks>
internal static partial class ServiceStatus
{
    private const string StatusFix = "Change the status of any that carries traffic";

    /// <summary>Returns whether an attribute with this name is a status or a flag.</summary>
    public static bool IsStatusName(string name)
    {
        var key = AttributeNames.GetKey(name);
        return StatusKeyRegex().IsMatch(key)
            || InServiceFlagRegex().IsMatch(key)
            || OutOfServiceFlagRegex().IsMatch(key);
    }

    public static bool IsStatusOrNoteName(string name) =>
        IsStatusName(name) || NoteKeyRegex().IsMatch(AttributeNames.GetKey(name));

    /// <summary>Returns why a link with these attributes is left out, or null if it counts.</summary>
    public static LinkExclusion? FindLinkExclusion(IEnumerable<GraphAttribute> attributes)
    {
        foreach (var attribute in attributes)
        {
            if (DescribeIfOutOfService(attribute) is { } status)
            {
                return new LinkExclusion("whose status is such as", status, StatusFix);
            }

            if (IsUnknownStatus(attribute))
            {
                return new LinkExclusion(
                    "whose status is not understood, such as",
                    attribute.Value.Trim(),
                    "Write 'active' for any that carries traffic"
                );
            }
        }

        return null;
    }

    /// <summary>Returns why the links of a node with these attributes are left out, or null if they count.</summary>
    public static LinkExclusion? FindNodeExclusion(IEnumerable<GraphAttribute> attributes)
    {
        // A node's label is its name, and a place may be called "Future Park".
        var status = attributes
            .Where(attribute => AttributeNames.GetKey(attribute.Name) != "label")
            .Select(DescribeIfOutOfService)
            .FirstOrDefault(description => description is not null);
        return status is null ? null : new LinkExclusion("to a node whose status is such as", status, StatusFix);
    }

    /// <summary>Returns the text that shows that an element is not in service, or null if there is none.</summary>
    private static string? DescribeIfOutOfService(GraphAttribute attribute)
    {
        var key = AttributeNames.GetKey(attribute.Name);
        var value = attribute.Value.Trim();
        if (StatusKeyRegex().IsMatch(key))
        {
            return OutOfServiceRegex().IsMatch(value) || SaysUnbuilt(value) ? value : null;
        }

        if (NoteKeyRegex().IsMatch(key))
        {
            return SaysUnbuilt(value) ? value : null;
        }

        var isFlaggedOut = Syntax.Flag.Parse(value) switch
        {
            true => OutOfServiceFlagRegex().IsMatch(key),
            false => InServiceFlagRegex().IsMatch(key),

            // A spreadsheet may have a cross in place of "yes".
            null => value is "x" or "X" && OutOfServiceFlagRegex().IsMatch(key),
        };
        return isFlaggedOut ? $"{attribute.Name}: {value}" : null;
    }

    // "Planned maintenance" and "upgrade planned" are said of links that exist.
    private static bool SaysUnbuilt(string text) => UnbuiltRegex().IsMatch(text) && !PlannedWorkRegex().IsMatch(text);

    private static bool IsUnknownStatus(GraphAttribute attribute)
    {
        if (!LinkStatusKeyRegex().IsMatch(AttributeNames.GetKey(attribute.Name)))
        {
            return false;
        }

        // Most placeholders say that there is no status, but these say that the status is in doubt.
        var value = attribute.Value.Trim();
        var isInDoubt = value.ToLowerInvariant() is "?" or "tbd" or "unknown";
        return isInDoubt || !(CsvTable.IsBlank(value) || InServiceRegex().IsMatch(value));
    }

    [GeneratedRegex("(status|lifecycle)$|^(link|edge|node)?(state|phase|stage)$|_(state|phase|stage)$")]
    private static partial Regex StatusKeyRegex();

    // These keys certainly hold a link's status, whereas "state" may hold a part of its address.
    [GeneratedRegex("^(link|edge|circuit|cable|line|service|build|admin|oper|operational)?_?(status|lifecycle)$")]
    private static partial Regex LinkStatusKeyRegex();

    [GeneratedRegex("^(link|edge)?_?(label|type|notes?|comments?|remarks?|description)$")]
    private static partial Regex NoteKeyRegex();

    [GeneratedRegex("(^|_)enabled$|^(is_?)?(active|built|installed|connected|live|in_?service)$")]
    private static partial Regex InServiceFlagRegex();

    [GeneratedRegex("^(is_?)?(planned|proposed|future|disabled|shutdown|retired|decommissioned)$")]
    private static partial Regex OutOfServiceFlagRegex();

    [GeneratedRegex(
        "^(plan|propos|order|on.order|pending|reserved|future|design|provisioning|in.?build|under.construction|decom"
            + "|deprov|disconn|disabled|inactive|retired|ceased|cancel|terminated|removed|offline|down$|shut"
            + "|not.?(connect|built|in.service)|out.of.service)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OutOfServiceRegex();

    [GeneratedRegex(
        @"^(activ(e|ated)|aktiv|actif|activo|up|ok|live|lit|connected|online|enabled|operational|operating|working"
            + @"|in.?(service|use|production|operation|betrieb)|prod(uction)?|installed|built|existing|current"
            + @"|deployed|provisioned|commissioned|delivered|completed?|established|running|normal|primary|secondary"
            + @"|backup|standby|yes|y|true|1)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex InServiceRegex();

    [GeneratedRegex(
        @"\b(planned|proposed|future|under.construction|not.(yet.)?built|to.be.built|decommissioned)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnbuiltRegex();

    [GeneratedRegex(@"\b(maintenance|works?|outages?|downtime|upgrades?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex PlannedWorkRegex();
}
