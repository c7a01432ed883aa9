// Formats numbers and times for display. Availabilities are rounded down and downtimes are rounded up, so that a
// guaranteed figure never looks better than it is.

const SECONDS_PER_DAY = 86_400;
const SECONDS_PER_YEAR = 365 * SECONDS_PER_DAY;
const SECONDS_PER_MILLISECOND = 0.001;
const TIME_UNITS = [
  { symbol: 'y', seconds: SECONDS_PER_YEAR },
  { symbol: 'd', seconds: SECONDS_PER_DAY },
  { symbol: 'h', seconds: 3600 },
  { symbol: 'min', seconds: 60 },
  { symbol: 's', seconds: 1 },
  { symbol: 'ms', seconds: SECONDS_PER_MILLISECOND },
];

const MAX_NINES = 15;
const MIN_PERCENT_DECIMALS = 2;
const MAX_PERCENT_DECIMALS = 12;
const TARGET_SIGNIFICANT_DIGITS = 14;

// These absorb floating-point error before rounding. Otherwise 1 - 0.9999 could read as 3.9 nines.
const NINES_ROUNDING_SLACK = 1e-6;
const PERCENT_ROUNDING_SLACK = 1e-3;

export const clamp = (value, min, max) => Math.max(min, Math.min(max, value));

/** Converts an unavailability to a number of nines. For example, 0.001 is 99.9% available, or 3 nines. */
export const toNines = unavailability => clamp(-Math.log10(unavailability), 0, MAX_NINES);

/** Formats an unavailability as nines with one decimal. */
export function formatNines(unavailability) {
  const tenths = Math.floor(toNines(unavailability) * 10 + NINES_ROUNDING_SLACK);
  return (tenths / 10).toFixed(1);
}

/** Formats an unavailability as the percentage available. More nines get more decimals, and only 0 gives 100%. */
export function formatAvailability(unavailability) {
  const decimals = clamp(Math.ceil(toNines(unavailability)), MIN_PERCENT_DECIMALS, MAX_PERCENT_DECIMALS);
  const unitsOfLastDecimal = unavailability * 10 ** (decimals + 2);
  const roundedUnits = unavailability > 0 ? Math.max(1, Math.ceil(unitsOfLastDecimal - PERCENT_ROUNDING_SLACK)) : 0;
  const percentage = 100 - roundedUnits / 10 ** decimals;
  return `${Number(percentage.toFixed(decimals))}%`;
}

/** Formats a target availability as the percentage that the user wrote, without floating-point noise. */
export function formatTarget(availability) {
  return `${Number((100 * availability).toPrecision(TARGET_SIGNIFICANT_DIGITS))}%`;
}

/** Formats a duration in the largest unit that fits, with one decimal if the number is below 10. */
export function formatDuration(seconds, round = Math.round) {
  if (seconds < SECONDS_PER_MILLISECOND) {
    return seconds > 0 ? '< 1 ms' : '0 s';
  }
  const unit = TIME_UNITS.find(candidate => seconds >= candidate.seconds);
  const amount = seconds / unit.seconds;
  const stepsPerUnit = amount < 10 ? 10 : 1;
  return `${round(amount * stepsPerUnit) / stepsPerUnit} ${unit.symbol}`;
}

/** Formats an unavailability as the downtime in a year. */
export const formatYearlyDowntime = unavailability => formatDuration(unavailability * SECONDS_PER_YEAR, Math.ceil);

export const formatDateTime = time => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });

/** Formats a number with its noun, as in "1 pair" or "2 pairs". */
export const formatCount = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? '' : 's'}`;
