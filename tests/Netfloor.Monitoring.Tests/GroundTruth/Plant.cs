using Netfloor.Discovery;

namespace Netfloor.Monitoring.Tests.GroundTruth;

internal enum MediumKind
{
    Cable,

    /// <summary>Its faults leave the ports at both ends up.</summary>
    Carrier,

    /// <summary>A switch that nobody polls.</summary>
    Segment,

    /// <summary>The first port reaches all the others, and they reach only it.</summary>
    Hub,
}

/// <summary>A duct, a line card or a power feed. Faults can overlap, so each kind is a count, here and below.</summary>
internal sealed class SharedRisk(string name)
{
    public string Name => name;

    public int Faults { get; set; }
}

internal sealed class Box(string name)
{
    public string Name { get; set; } = name;

    /// <summary>The config keeps this one.</summary>
    public string FirstName { get; } = name;

    public List<Socket> Ports { get; } = [];

    public SharedRisk Feed { get; set; }

    public bool IsHost { get; init; }

    public bool IsManagedInBand { get; init; }

    public bool ServesHostUptime { get; init; }

    public bool KeepsRowsOfDownPorts { get; init; }

    public bool MovesTimeMarks { get; init; }

    /// <summary>With LLDP off, it still serves the local part of the MIB.</summary>
    public bool HidesThatLldpIsOff { get; init; }

    public int Faults { get; set; }

    public int AgentFaults { get; set; }

    public bool RunsOspf { get; set; }

    /// <summary>It goes on routing, but its agent has lost the OSPF tables.</summary>
    public int OspfAgentFaults { get; set; }

    /// <summary>None, or several that take its ports in turn.</summary>
    public List<SharedRisk> Cards { get; } = [];

    public int LldpStops { get; set; }

    public int LossySpells { get; set; }

    public bool HasPower => Faults == 0 && !(Feed?.Faults > 0);

    public bool RunsLldp => HasPower && LldpStops == 0;

    public Socket AddPort(string port = null)
    {
        Ports.Add(new Socket(this, port ?? $"eth{Ports.Count + 1}"));
        return Ports[^1];
    }
}

internal sealed class Socket(Box box, string name)
{
    public Box Box => box;

    public string Name => name;

    public Medium Medium { get; set; }

    /// <summary>Set on the interface of a LAG itself.</summary>
    public Lag StandsFor { get; set; }

    public int Shuts { get; set; }

    /// <summary>Its own patch cable is out.</summary>
    public int Unplugs { get; set; }

    /// <summary>Nothing reaches it, and no port shows that.</summary>
    public int Deafness { get; set; }

    /// <summary>It is in the other half of a segment that has split.</summary>
    public int Splits { get; set; }

    public SharedRisk Card =>
        box.Cards.Count == 0 || StandsFor is not null ? null : box.Cards[box.Ports.IndexOf(this) % box.Cards.Count];

    public bool IsLit => box.HasPower && Shuts == 0 && Unplugs == 0 && !(Card?.Faults > 0);

    public bool IsUp =>
        StandsFor is { } lag
            ? box.HasPower && lag.Members.Exists(member => member.Carries(member.Ports[0], member.Ports[1]))
            : IsLit
                && Medium is { } medium
                && (medium.Kind != MediumKind.Cable || (!medium.IsCut && medium.Ports.TrueForAll(port => port.IsLit)));
}

internal sealed class Lag
{
    public List<Medium> Members { get; } = [];

    public bool ServesLacp { get; init; }

    public bool UnlistsDeadMembers { get; init; }

    public int Faults { get; set; }
}

internal sealed class Medium(MediumKind kind)
{
    public MediumKind Kind => kind;

    public List<Socket> Ports { get; } = [];

    public SharedRisk Duct { get; set; }

    public Lag Lag { get; set; }

    public int Faults { get; set; }

    /// <summary>LACP has taken it out of its LAG, while LLDP still crosses it.</summary>
    public int SyncFaults { get; set; }

    /// <summary>A filter stops all but LLDP.</summary>
    public int RoutingFaults { get; set; }

    public bool BlocksLldp { get; set; }

    public bool IsCut => Faults > 0 || Duct?.Faults > 0;

    public string LinkName =>
        new Cable(new(Ports[0].Box.Name, Ports[0].Name), new(Ports[1].Box.Name, Ports[1].Name)).Name;

    /// <summary>The twos of ports that it is meant to join.</summary>
    public IEnumerable<(Socket One, Socket Other)> Spans =>
        Ports
            .Take(kind == MediumKind.Hub ? 1 : Ports.Count)
            .SelectMany((_, i) => Ports.Skip(i + 1), (one, other) => (one, other));

    public bool PassesFrames(Socket from, Socket to) =>
        !IsCut && from.IsUp && to.IsUp && to.Deafness == 0 && from.Splits > 0 == to.Splits > 0;

    public bool Carries(Socket one, Socket other) =>
        PassesFrames(one, other) && PassesFrames(other, one) && SyncFaults + RoutingFaults == 0 && !(Lag?.Faults > 0);

    public void Plug(int end, Socket port)
    {
        Ports[end].Medium = Ports[end].Medium == this ? null : Ports[end].Medium;
        (Ports[end], port.Medium) = (port, this);
    }
}

/// <summary>A physical network. It knows at each moment what can pass traffic, and shares no code with netfloor's model.</summary>
internal sealed class Plant
{
    public List<Box> Boxes { get; } = [];

    public List<Medium> Media { get; } = [];

    public IEnumerable<Span> Spans =>
        Media.SelectMany(medium => medium.Spans, (medium, ends) => new Span(medium, ends.One, ends.Other));

    public Box this[string name] => Boxes.Find(box => box.FirstName == name) ?? Add(new Box(name));

    /// <summary>Whether these spans join two boxes, with no host in between.</summary>
    public static bool Joins(IReadOnlyList<Span> spans, Box from, Box to)
    {
        List<Box> reached = [from];
        for (var next = 0; next < reached.Count; next++)
        {
            foreach (var span in reached[next] == from || !reached[next].IsHost ? spans : [])
            {
                var far =
                    span.One.Box == reached[next] ? span.Other.Box
                    : span.Other.Box == reached[next] ? span.One.Box
                    : null;
                reached.AddRange(far is null || reached.Contains(far) ? [] : (ReadOnlySpan<Box>)[far]);
            }
        }

        return reached.Contains(to);
    }

    /// <summary>The fewest further failures that part two boxes, which do not fail themselves. It gives up at <paramref name="most"/>.</summary>
    public static int MinCut(IReadOnlyList<Span> spans, Box from, Box to, int most)
    {
        var parts = spans.SelectMany(span => span.Needs).Where(part => part != from && part != to).Distinct().ToList();
        bool CanCut(IReadOnlyList<Span> left, int size, int first) =>
            size == 0
                ? !Joins(left, from, to)
                : Enumerable
                    .Range(first, parts.Count - first)
                    .Any(i => CanCut([.. left.Where(span => !span.Needs.Contains(parts[i]))], size - 1, i + 1));
        return Enumerable.Range(0, most).FirstOrDefault(size => CanCut(spans, size, 0), most);
    }

    public Box Add(Box box)
    {
        Boxes.Add(box);
        return box;
    }

    public Medium Lay(MediumKind kind, params Box[] boxes)
    {
        var medium = new Medium(kind);
        medium.Ports.AddRange(boxes.Select(box => box.AddPort()));
        medium.Ports.ForEach(port => port.Medium = medium);
        Media.Add(medium);
        return medium;
    }

    public Lag Bundle(Lag lag, MediumKind kind, Box one, Box other)
    {
        lag.Members.AddRange([Lay(kind, one, other), Lay(kind, one, other)]);
        lag.Members.ForEach(member => member.Lag = lag);
        one.AddPort($"ae{one.Ports.Count}").StandsFor = other.AddPort($"ae{other.Ports.Count}").StandsFor = lag;
        return lag;
    }
}

internal sealed record Span(Medium Medium, Socket One, Socket Other)
{
    public bool Works => Medium.Carries(One, Other);

    public bool IsRouted => One.Box.RunsOspf && Other.Box.RunsOspf;

    /// <summary>All that takes it down by failing.</summary>
    public object[] Needs =>
        field ??= [
            .. new object[]
            {
                Medium,
                Medium.Duct,
                One.Box,
                Other.Box,
                One.Box.Feed,
                Other.Box.Feed,
                One.Card,
                Other.Card,
            }
                .Concat(Medium.Ports.Count > 2 ? [One, Other] : [])
                .OfType<object>(),
        ];

    public bool Equals(Span other) =>
        other is not null && (Medium, One, Other) == (other.Medium, other.One, other.Other);

    public override int GetHashCode() => HashCode.Combine(Medium, One, Other);
}
