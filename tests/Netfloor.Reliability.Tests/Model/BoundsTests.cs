namespace Netfloor.Reliability.Tests.Model;

/// <summary>Checks the conversion of bounds on unavailability to bounds on availability.</summary>
public class BoundsTests
{
    [Theory]
    [InlineData(1e-18)]
    [InlineData(1e-9)]
    [InlineData(0.1)]
    [InlineData(0.7)]
    public void Availability_is_rounded_outwards(double unavailability)
    {
        var bounds = new Bounds(unavailability, unavailability);
        Assert.True(1 - bounds.LowerAvailability >= unavailability);
        Assert.True(1 - bounds.UpperAvailability <= unavailability);
    }
}
