using System.Runtime.ExceptionServices;

namespace Netfloor.Analysis.Solving;

/// <summary>
/// Runs solver work in parallel on dedicated low-priority threads, so that the thread pool stays free for polls,
/// scrapes and timers.
/// </summary>
internal static class SolverThreads
{
    // The solvers recurse once for each component on a path, so they need a large stack.
    private const int StackBytes = 64 * 1024 * 1024;

    /// <summary>Applies a function to each item, on at most one thread for each processor.</summary>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work) =>
        Map(items, Environment.ProcessorCount, work);

    /// <summary>Applies a function to each item, and blocks until it can return the results in order.</summary>
    /// <remarks>If the function throws, no further item is started, and the exception is rethrown here.</remarks>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, int mostThreads, Func<T, TResult> work)
    {
        var results = new TResult[items.Count];
        var lastClaimedIndex = -1;
        ExceptionDispatchInfo? failure = null;
        var threads = Enumerable
            .Range(0, Math.Min(items.Count, mostThreads))
            .Select(_ => new Thread(ProcessItems, StackBytes)
            {
                IsBackground = true,
                Name = "solver",
                Priority = ThreadPriority.BelowNormal,
            })
            .ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        failure?.Throw();
        return results;

        void ProcessItems()
        {
            try
            {
                while (failure is null)
                {
                    var index = Interlocked.Increment(ref lastClaimedIndex);
                    if (index >= items.Count)
                    {
                        return;
                    }

                    results[index] = work(items[index]);
                }
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
