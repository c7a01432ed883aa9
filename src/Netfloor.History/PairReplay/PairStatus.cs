namespace Netfloor.History;

/// <summary>What a replay finds of a pair at one moment.</summary>
internal enum PairStatus
{
    /// <summary>Too little was observed to tell. The time is neither uptime nor downtime.</summary>
    Unobserved,

    /// <summary>An end that the pair excludes has failed, or planned work that does not count cuts it.</summary>
    Excused,

    Up,

    /// <summary>Failed links, nodes or risk groups leave no path.</summary>
    Down,

    /// <summary>Failed components leave no observed path, but a path of unobserved links may have worked.</summary>
    DownUnlessUnobservedPath,

    /// <summary>Only the loss of an adjacency through switches, or of the forwarding route, cuts the pair.</summary>
    CutByCondition,

    /// <summary>Links that work join the ends, but routing may or may not have carried traffic over them.</summary>
    RoutingInDoubt,
}
