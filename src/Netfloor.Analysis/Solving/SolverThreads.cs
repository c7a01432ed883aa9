using System.Runtime.ExceptionServices;

namespace Netfloor.Analysis.Solving;

/// <summary>Runs solvers side by side on threads of their own, so that polls, scrapes and timers keep the thread pool.</summary>
internal static class SolverThreads
{
    // The searches recurse once for each component on a path.
    private const int StackBytes = 64 << 20;

    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work) =>
        Map(items, Environment.ProcessorCount, work);

    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, int mostThreads, Func<T, TResult> work)
    {
        var (results, taken) = (new TResult[items.Count], -1);
        ExceptionDispatchInfo? failure = null;
        var threads = Enumerable
            .Range(0, Math.Min(items.Count, mostThreads))
            .Select(_ => new Thread(Work, StackBytes)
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

        void Work()
        {
            try
            {
                while (failure is null && Interlocked.Increment(ref taken) is var index && index < items.Count)
                {
                    results[index] = work(items[index]);
                }
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        }
    }
}
