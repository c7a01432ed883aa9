// Figures for people. A promise is only ever rounded to the safe side.

const year = 365 * 86400;
const units = [['y', year], ['d', 86400], ['h', 3600], ['min', 60], ['s', 1], ['ms', 0.001]];

export const ninesOf = down => Math.max(0, Math.min(15, -Math.log10(down)));

// The small terms keep 1 - 0.9999 from reading as 3.9 nines.
export const nines = down => (Math.floor(ninesOf(down) * 10 + 1e-6) / 10).toFixed(1);

export function percent(down) {
  const decimals = Math.min(12, Math.max(2, Math.ceil(ninesOf(down))));
  const steps = down > 0 ? Math.max(1, Math.ceil(down * 10 ** (decimals + 2) - 1e-3)) : 0;
  return `${+(100 - steps / 10 ** decimals).toFixed(decimals)}%`;
}

export const target = availability => `${+(100 * availability).toPrecision(14)}%`;

export function duration(seconds, round = Math.round) {
  if (seconds < 0.001) return seconds > 0 ? '< 1 ms' : '0 s';
  const [name, size] = units.find(unit => seconds >= unit[1]);
  const scale = seconds / size < 10 ? 10 : 1;
  return `${round(seconds / size * scale) / scale} ${name}`;
}

export const downtime = down => duration(down * year, Math.ceil);

export const moment = time => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });

export const count = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? '' : 's'}`;

/** How a pair stands, in a sign and in words, so that colour is never the only clue. */
export function verdict(bound, { redundancy_lost: isLost, in_maintenance: isWork } = {}) {
  if (isWork) return { tone: 'warn', text: bound.upper_bound === 0 ? 'M Cut by maintenance' : 'M In maintenance' };
  if (bound.upper_bound === 0) return { tone: 'bad', text: '× Disconnected' };
  if (isLost) return { tone: 'bad', text: '! Redundancy lost' };
  return { met: { tone: 'good', text: '✓ Meets target' }, unproven: { tone: 'info', text: '… Unproven' }, missed: { tone: 'bad', text: '▼ Misses target' } }[bound.verdict]
    ?? { tone: 'soft', text: 'No target' };
}

/** Whether a bound is nearly all doubt, so that the estimate tells more than it does. */
export const lacksHistory = ({ margin, verdict }) => verdict !== 'met' && margin?.largest === 'short_history' && margin.short_history > 10 * margin.estimate;
