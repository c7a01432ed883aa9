namespace Netfloor.Reliability.Structure;

/// <summary>Gives a path search the cost of using each node, link and risk group.</summary>
/// <remarks>Implementations are structs, so that the search is compiled for each one and the call is inlined.</remarks>
internal interface IComponentCosts
{
    /// <summary>Returns a cost that is not negative. Infinity blocks the component: no path may use it.</summary>
    double GetCost(int component);
}
