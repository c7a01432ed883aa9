using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Tests.Tracking;

public class InputVersionTests
{
    [Theory]
    [InlineData(nameof(InputVersion.States), nameof(InputChange.States), true)]
    [InlineData(nameof(InputVersion.Losses), nameof(InputChange.Loss), true)]
    [InlineData(nameof(InputVersion.Topology), nameof(InputChange.Topology), false)]
    [InlineData(nameof(InputVersion.Imports), nameof(InputChange.Availabilities), false)]
    [InlineData(nameof(InputVersion.Config), nameof(InputChange.Availabilities), false)]
    [InlineData(nameof(InputVersion.Leadership), nameof(InputChange.Availabilities), false)]
    public void Each_counter_makes_its_own_share_of_the_results_stale(string counter, string change, bool keepsModel)
    {
        object boxed = new InputVersion { States = 1 };
        typeof(InputVersion).GetProperty(counter).SetValue(boxed, 1L);
        var version = (InputVersion)boxed;

        Assert.Equal(change, version.GetChangeSince(default).ToString());
        Assert.Equal(keepsModel, version.HasSameModelAs(default));
        Assert.Equal(InputChange.None, version.GetChangeSince(version));
    }
}
