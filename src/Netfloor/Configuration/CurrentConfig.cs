namespace Netfloor.Configuration;

/// <summary>The config that the service runs on now. Replaced whole, so a reader takes it once for each piece of work.</summary>
internal sealed class CurrentConfig(ServiceConfig initial)
{
    public ServiceConfig Value { get; set; } = initial;
}
