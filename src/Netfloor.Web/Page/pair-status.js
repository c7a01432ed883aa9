// Turns a pair's bounds into the short status that the page shows for it.

const STATUS_BY_VERDICT = {
  met: { colorClass: 'good', text: '✓ Meets target' },
  unproven: { colorClass: 'info', text: '… Unproven' },
  missed: { colorClass: 'bad', text: '▼ Misses target' },
};
const NO_TARGET_STATUS = { colorClass: 'muted', text: 'No target' };

// The margin for a short history dominates a bound once it is this many times the estimated unavailability.
const DOMINANT_MARGIN_RATIO = 10;

/** Says whether the bounds show that the pair has no working path. */
export const isDisconnected = bounds => bounds.upper_bound === 0;

/** Says whether nothing is guaranteed for a reason that the note gives, although a path may work. */
export const isInDoubt = bounds => bounds.lower_bound === 0 && !isDisconnected(bounds) && Boolean(bounds.note);

/**
 * Returns a CSS class and a text for a pair's status. The text has a symbol and words, so that colour is never the
 * only clue.
 * @param bounds The pair's bounds in the live view, or after the failures of a what-if.
 * @param pair The pair from api/v1/pairs or from api/v1/what-if.
 */
export function getPairStatus(bounds, pair) {
  if (pair.in_maintenance) {
    return { colorClass: 'warn', text: isDisconnected(bounds) ? 'M Cut by maintenance' : 'M In maintenance' };
  }
  if (isDisconnected(bounds)) {
    return { colorClass: 'bad', text: '× Disconnected' };
  }
  if (pair.redundancy_lost) {
    return { colorClass: 'bad', text: isInDoubt(bounds) ? '? No certain path' : '! Redundancy lost' };
  }
  if (pair.forwarding?.state === 'never_worked') {
    return { colorClass: 'bad', text: '? No route seen' };
  }
  return STATUS_BY_VERDICT[bounds.verdict] ?? NO_TARGET_STATUS;
}

/** Says whether the lower bound is low almost only because the history is short, so the estimate says more. */
export function hasTooLittleHistory({ margin, verdict }) {
  return (
    verdict !== 'met' &&
    margin?.largest === 'short_history' &&
    margin.short_history > DOMINANT_MARGIN_RATIO * margin.estimate
  );
}
