// The list of pairs on the left of the page. Each pair is a card with its status, its bound and a gauge.

import { getName } from './components.js';
import { html, svg } from './dom.js';
import { formatNines, formatTarget, formatYearlyDowntime, toNines } from './format.js';
import { getPairStatus, hasTooLittleHistory } from './pair-status.js';

const MAX_CARDS = 100;
const MAX_CAUSES_ON_CARD = 2;

// All gauges share one scale in nines, which reaches beyond the highest target.
const MIN_GAUGE_NINES = 5;
const GAUGE_NINES_BEYOND_TARGET = 1.5;

/** Returns the list items for the pairs whose names contain the filter text. */
export function renderPairList(state, actions, filterText) {
  const matchingPairs = state.pairs.filter(pair => pair.name.toLowerCase().includes(filterText.toLowerCase()));
  const pairs = sortByWhatIfResult(matchingPairs, state.whatIfResults);
  const ninesPerPair = state.pairs.map(pair => toNines(1 - pair.target) + GAUGE_NINES_BEYOND_TARGET);
  const gaugeNines = Math.ceil(Math.max(MIN_GAUGE_NINES, ...ninesPerPair));

  const items = pairs.slice(0, MAX_CARDS).map(pair => html('li', {}, renderCard(pair, gaugeNines, state, actions)));
  if (pairs.length > MAX_CARDS) {
    items.push(html('li', { class: 'muted' }, `${pairs.length - MAX_CARDS} more. The filter finds them.`));
  }
  if (state.pairs.length === 0) {
    items.push(html('li', { class: 'muted' }, 'There are no pairs. List some under "pairs" in the config.'));
  }
  return items;
}

/** During a what-if, puts the pairs in the order of its results. Pairs without a result follow in their own order. */
function sortByWhatIfResult(pairs, whatIfResults) {
  const positionsByName = new Map([...whatIfResults.keys()].map((name, position) => [name, position]));
  const getPosition = pair => positionsByName.get(pair.name) ?? positionsByName.size;
  return pairs.toSorted((first, second) => getPosition(first) - getPosition(second));
}

function renderCard(pair, gaugeNines, state, actions) {
  const whatIfResult = state.whatIfResults.get(pair.name);
  const bounds = whatIfResult?.after ?? pair.live;
  const status = getPairStatus(bounds, whatIfResult ?? pair);
  const isSelected = state.selectedPairName === pair.name;
  const attributes = {
    class: 'pair',
    'aria-pressed': isSelected,
    'data-key': pair.name,
    click: () => actions.selectPair(isSelected ? null : pair.name),
  };
  const footnote = hasTooLittleHistory(bounds)
    ? `Proven so far: ${formatNines(bounds.unavailability.max)} nines`
    : `Design ${formatNines(pair.design.unavailability.max)} nines`;
  const target =
    pair.target === null ? '' : `Target ${formatTarget(pair.target)}, ${formatYearlyDowntime(1 - pair.target)}`;
  return html(
    'button',
    attributes,
    html('b', {}, pair.name),
    html('span', { class: `verdict ${status.colorClass}` }, status.text),
    renderNines(bounds, Boolean(whatIfResult)),
    renderDowntime(bounds),
    renderGauge(pair, bounds, gaugeNines, status.colorClass),
    html('small', {}, footnote),
    html('small', { class: 'right' }, target),
    !whatIfResult && renderCauses(pair.degraded_by, status.colorClass),
  );
}

/** Renders the card's large figure: the lower bound, or the estimate while the history is too short. */
function renderNines(bounds, isWhatIf) {
  const showsEstimate = hasTooLittleHistory(bounds);
  const nines = formatNines(showsEstimate ? 1 - bounds.estimate : bounds.unavailability.max);
  const liveQualifier = showsEstimate ? 'likely' : 'now';
  const qualifier = isWhatIf ? html('small', { class: 'what-if' }, 'what-if') : html('small', {}, liveQualifier);
  return html('span', { class: 'nines' }, nines, html('small', {}, ' nines '), qualifier);
}

function renderDowntime(bounds) {
  if (hasTooLittleHistory(bounds)) {
    return html('span', { class: 'right muted' }, 'too little history');
  }
  const unavailability = bounds.unavailability.max;
  const text = unavailability >= 1 ? 'no promise' : `≤ ${formatYearlyDowntime(unavailability)} a year`;
  return html('span', { class: 'right' }, text);
}

/** Names the first few components whose state has weakened the pair. */
function renderCauses(causes, colorClass) {
  if (causes.length === 0) {
    return null;
  }
  const descriptions = causes.slice(0, MAX_CAUSES_ON_CARD).map(cause => {
    const stateText = cause.state === 'maintenance' ? 'in maintenance' : cause.state;
    return `${getName(cause.component)} ${stateText}`;
  });
  const ellipsis = causes.length > MAX_CAUSES_ON_CARD && ', …';
  return html('small', { class: `wide ${colorClass}` }, descriptions.join(', '), ellipsis);
}

/** Renders a scale of nines: solid up to the lower bound, pale up to the design bound, with a tick at the target. */
function renderGauge(pair, bounds, gaugeNines, colorClass) {
  const toPosition = unavailability => `${Math.min(100, (100 * toNines(unavailability)) / gaugeNines).toFixed(1)}%`;
  const renderBar = (className, width) => svg('rect', { class: className, y: 3, height: 6, rx: 3, width });
  const targetTick =
    pair.target !== null && svg('rect', { class: 'target', x: toPosition(1 - pair.target), width: 2, height: 12 });
  return svg(
    'svg',
    { class: `gauge ${colorClass}`, 'aria-hidden': true },
    renderBar('track', '100%'),
    renderBar('design-bound', toPosition(pair.design.unavailability.max)),
    renderBar('lower-bound', toPosition(bounds.unavailability.max)),
    targetTick,
  );
}
