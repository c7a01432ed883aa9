// The details panel of the selected pair: its status, its bounds, its weakest cuts and the sources of its downtime.

import { nodeId } from './components.js';
import {
  renderComponentButton,
  renderNote,
  renderSection,
  renderStateBadge,
  renderTruncatedTable,
  renderWarning,
} from './details-parts.js';
import { html, table } from './dom.js';
import {
  formatAvailability,
  formatCount,
  formatDuration,
  formatNines,
  formatTarget,
  formatYearlyDowntime,
} from './format.js';
import { getPairStatus, isDisconnected, isInDoubt } from './pair-status.js';

// The guaranteed unavailability is the sum of these three parts, which are keyed by their fields in the API.
const MARGIN_PART_NAMES = {
  estimate: 'What the estimate gives',
  short_history: 'Shortness of history',
  shared_causes: 'Possible shared causes',
};
const SENTENCE_BOUNDARY = /(?<=\.) (?=[A-Z])/;

export function renderPairDetails(pair, state, actions) {
  const whatIfResult = state.whatIfResults.get(pair.name);
  const cuts = (whatIfResult ?? pair.live).cuts.filter(cut => cut.components.length > 0);
  const targetText = pair.target === null ? '.' : `, with a target of ${formatTarget(pair.target)}.`;
  return [
    html('h2', {}, pair.name),
    renderNote(describeEnds(pair), targetText),
    !whatIfResult && renderStatusBox(pair, actions),
    renderBoundsTable(pair, whatIfResult),
    pair.live.note && renderWarning(`Note: ${pair.live.note}.`),
    whatIfResult?.after.note !== pair.live.note &&
      whatIfResult?.after.note &&
      renderWarning(`In the what-if: ${whatIfResult.after.note}.`),
    renderForwarding(pair.forwarding, actions),
    renderObservedAvailability(pair.observed),
    renderSection(whatIfResult ? 'Weakest cuts in the what-if' : 'Weakest cuts now', renderCuts(cuts, actions)),
    renderSection('Paths that do not count', pair.left_out_paths.map(renderLeftOutPath)),
    renderSection('What the promise is made of', renderMargin(whatIfResult?.after ?? pair.live)),
    !whatIfResult && renderSection('Share of its downtime', renderImportance(pair.live.importance, actions)),
    cuts.length > 0 && renderShowCutButton(cuts[0], actions),
  ];
}

function describeEnds(pair) {
  if (pair.from.length > 0) {
    return `From ${pair.from.join(' or ')} to ${pair.to.join(' or ')}`;
  }
  return `Among ${pair.among?.join(', ') ?? 'all nodes'}`;
}

/** Renders what an operator should know first: why the pair has its status, and which components cause it. */
function renderStatusBox(pair, actions) {
  const explanation = explainStatus(pair);
  if (!explanation && pair.degraded_by.length === 0) {
    return null;
  }

  const status = getPairStatus(pair.live, pair);
  const paragraphs = explanation?.split(SENTENCE_BOUNDARY).map(sentence => html('p', {}, sentence));
  const causes = renderTruncatedTable(pair.degraded_by, cause => [
    renderComponentButton(cause.component, actions),
    renderStateBadge(cause.state),
  ]);
  return html('div', { id: 'status-box', class: status.colorClass }, html('b', {}, status.text), paragraphs, causes);
}

function explainStatus(pair) {
  const isConnected = !isDisconnected(pair.live);
  if (pair.in_maintenance) {
    return 'Declared work has weakened it, and nothing else has.';
  }
  if (pair.redundancy_lost && isInDoubt(pair.live)) {
    return 'It is not known to be cut, but no path is certain to carry its traffic.';
  }
  if (pair.redundancy_lost && isConnected) {
    return 'No fault has cut it, but it is much weaker than its design. The weakest cuts below now carry the risk.';
  }
  if (pair.live.verdict === 'unproven') {
    return `Nothing is wrong: there is too little history to promise the target. ${pair.proof?.advice ?? ''}`;
  }
  if (pair.design.verdict === 'missed' && isConnected) {
    return 'Even with everything up, its stated figures or its record fall short of the target.';
  }
  return null;
}

function renderBoundsTable(pair, whatIfResult) {
  const headings = ['Promise', 'Design', 'Now'];
  const columns = [pair.design, pair.live];
  if (whatIfResult) {
    headings.push('What-if');
    columns.push(whatIfResult.after);
  }

  const unavailabilities = columns.map(bounds => bounds.unavailability.max);
  const rows = [
    ['At least', ...unavailabilities.map(formatAvailability)],
    ['Nines', ...unavailabilities.map(formatNines)],
    ['Down a year', ...unavailabilities.map(formatYearlyDowntime)],
  ];
  if (pair.design.margin) {
    rows.push(['Estimate', ...columns.map(bounds => formatAvailability(1 - bounds.estimate))]);
  }
  return table(headings, rows);
}

/** Renders what the routers' forwarding tables say, with a button for the router at which a route ends. */
function renderForwarding(forwarding, actions) {
  if (!forwarding) {
    return null;
  }
  if (forwarding.state === 'working') {
    return html('p', { id: 'forwarding', class: 'muted' }, 'The forwarding tables lead from each end to the other.');
  }
  const isBroken = forwarding.state === 'broken';
  const lead = isBroken ? 'It has lost its route' : 'It has never been seen to have a route';
  const router = forwarding.router && renderComponentButton(nodeId(forwarding.router), actions);
  return html('p', { id: 'forwarding', class: isBroken ? 'bad' : 'warn' }, `${lead}: ${forwarding.problem}. `, router);
}

function renderLeftOutPath({ nodes, reason, remedy }) {
  const path = html('b', {}, nodes.join(' > '));
  return html('p', { class: 'left-out' }, path, `: ${reason}.`, remedy && ` ${remedy}.`);
}

function renderObservedAvailability(observed) {
  if (!observed || observed.availability === null) {
    return null;
  }
  const availability = formatAvailability(1 - observed.availability);
  const incidents = formatCount(observed.incidents, 'incident');
  return renderNote(`Observed: ${availability} over ${formatDuration(observed.seconds)}, with ${incidents}.`);
}

function renderCuts(cuts, actions) {
  if (cuts.length === 0) {
    return null;
  }
  const items = cuts.map((cut, index) => {
    const buttons = cut.components.map(id => renderComponentButton(id, actions));
    const description = cut.components.length > 1 ? 'Down together' : 'A single point of failure, down';
    const downtime = html('small', {}, `${description} ${formatYearlyDowntime(cut.probability)} a year`);
    return html('li', {}, html('span', { class: 'rank' }, index + 1), html('span', {}, buttons, downtime));
  });
  return html('ol', {}, items);
}

/** Splits the guaranteed downtime into its three parts, with the largest in bold and advice on reducing it. */
function renderMargin({ margin, unavailability }) {
  if (!margin) {
    return null;
  }
  const rows = Object.entries(MARGIN_PART_NAMES).map(([field, name]) => [
    field === margin.largest ? html('b', {}, name) : name,
    formatYearlyDowntime(margin[field]),
    `${Math.round((100 * margin[field]) / unavailability.max)}%`,
  ]);
  return [table(null, rows), html('p', { id: 'tighten' }, html('b', {}, 'To tighten it: '), margin.tighten)];
}

function renderImportance(importance, actions) {
  return renderTruncatedTable(importance, ({ component, criticality }) => [
    renderComponentButton(component, actions),
    criticality < 0.01 ? '< 1%' : `${Math.round(100 * criticality)}%`,
  ]);
}

function renderShowCutButton(cut, actions) {
  const attributes = { 'data-key': 'show-cut', click: () => actions.zoomTo(cut.components) };
  return html('div', { class: 'actions' }, html('button', attributes, 'Show the weakest cut'));
}
