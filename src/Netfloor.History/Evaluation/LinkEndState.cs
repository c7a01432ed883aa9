using System.Collections.Immutable;
using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>One end of a link, together with the latest state that its device has reported.</summary>
internal readonly record struct LinkEndState(PolledLinkEnd End, ObservedDevice Device)
{
    /// <summary>The protocols that the link is known to have lost while another one worked.</summary>
    public ImmutableHashSet<PeerProtocol> MissingProtocols { get; init; } = [];

    /// <summary>The port's state, or null if the device does not answer or has not reported the port.</summary>
    public TimedValue<ObservedPortState>? Port => Device.IsAnswering ? Device.Ports.GetValueOrDefault(End.Port) : null;
}
