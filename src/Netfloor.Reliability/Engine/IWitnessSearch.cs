namespace Netfloor.Reliability.Engine;

/// <summary>Decides one state of the network, and names the components on which that verdict rests.</summary>
internal interface IWitnessSearch
{
    /// <summary>How many nodes all searches so far have visited.</summary>
    long Work { get; }

    /// <summary>Returns the components that may count as failed in every state.</summary>
    IEnumerable<int> FindComponentsToLeaveOut();

    /// <summary>Decides the state in which exactly the components with an infinite cost have failed.</summary>
    /// <returns>
    /// The verdict, and a witness: working components, each listed once, such that no failure of any other component
    /// can change the verdict.
    /// </returns>
    (bool IsUp, List<int> Witness) Evaluate(double[] costs);
}
