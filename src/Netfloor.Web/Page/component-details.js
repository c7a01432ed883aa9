// The details panel of the selected node, link or risk group: its state and availability, what its failure would do
// to the pairs, its outages, and the components next to it.

import { expandGroups, findIds, groupId, isGroup, isLink, nodeId } from './components.js';
import {
  renderComponentStates,
  renderNote,
  renderPairButton,
  renderSection,
  renderStateBadge,
  renderTruncatedTable,
  renderWarning,
} from './details-parts.js';
import { html, table } from './dom.js';
import { formatAvailability, formatCount, formatDateTime, formatDuration, formatNines } from './format.js';
import { getPairStatus } from './pair-status.js';

// A smaller rise in a pair's unavailability could be no more than the solver's tolerance.
const NOTABLE_UNAVAILABILITY_RATIO = 1.05;

// Most outages are of this kind and source, so only the other kinds and sources are shown.
const USUAL_OUTAGE_TAGS = ['fault', 'polled'];

export function renderComponentDetails(state, actions) {
  const id = state.selectedComponentId;
  const component = state.components.get(id);
  const address = component.address && html('span', { class: 'muted' }, ` · ${component.address}`);
  return [
    html('h2', {}, component.name),
    html('p', {}, renderStateBadge(component.state), address),
    component.failure && renderWarning(component.failure),
    renderButtons(id, state, actions),
    renderFigures(component),
    component.state !== 'down' &&
      renderSection('If it failed now', renderFailureEffect(state.componentDetails, actions)),
    renderSection('Outages', renderOutages(state.componentDetails.outages)),
    renderRelatedComponents(id, state.components, actions),
  ];
}

function renderButtons(id, state, actions) {
  const whatIfButton = html(
    'button',
    { id: 'toggle-what-if', 'data-key': 'toggle-what-if', click: () => actions.toggleWhatIfFailure(id) },
    state.whatIfFailedIds.includes(id) ? 'Restore in the what-if' : 'Fail it in a what-if',
  );
  const closeButton = html(
    'button',
    { 'data-key': 'close', click: () => actions.selectComponent(null) },
    state.selectedPairName ? `Back to ${state.selectedPairName}` : 'Close',
  );
  return html('div', { class: 'actions' }, whatIfButton, closeButton);
}

function renderFigures(component) {
  const unavailability = 1 - component.availability;
  const availabilityName = component.estimated ? 'Availability, estimated' : 'Availability, stated';
  const rows = [[availabilityName, `${formatAvailability(unavailability)} · ${formatNines(unavailability)} nines`]];
  if (component.mttr_seconds) {
    rows.push(['Mean repair', formatDuration(component.mttr_seconds)]);
  }

  const evidence = component.observed_seconds
    ? `${formatCount(component.incidents, 'incident')} in ${formatDuration(component.observed_seconds)}`
    : 'none';
  rows.push(['Evidence', evidence]);
  return table(null, [...rows, ...listRoutingRows(component)]);
}

/** Lists those of a node's or link's AS number, own address and areas that are known. */
function listRoutingRows({ asn, own_address: ownAddress, areas = [] }) {
  const rows = [
    ['AS', asn],
    ['Own address', ownAddress],
    [ownAddress ? 'Announced in' : 'Routing', areas.map(describeArea).join(', ')],
  ];
  return rows.filter(([, value]) => value);
}

/** Names an area, which the API writes as a network file does: "0", "ospfv3 1", "level-2" or "bgp". */
function describeArea(area) {
  if (area === 'bgp') {
    return 'BGP';
  }
  if (area.startsWith('level-')) {
    return `IS-IS ${area.replace('-', ' ')}`;
  }
  return area.startsWith('ospfv3 ') ? area.replace('ospfv3', 'OSPFv3 area') : `OSPF area ${area}`;
}

/** Lists the pairs that the component's failure would weaken, from a what-if that fails only this component. */
function renderFailureEffect({ failureEffect, error }, actions) {
  if (!failureEffect) {
    return renderNote(error ?? 'Working it out…');
  }

  const weakenedPairs = failureEffect.pairs.filter(isWeakened);
  const elements =
    weakenedPairs.length > 0
      ? renderTruncatedTable(weakenedPairs, pair => renderWeakenedPairCells(pair, actions), ['Pair', 'Nines', ''])
      : [renderNote('No pair would lose more than a trace.')];
  if (!failureEffect.complete) {
    const solvedPairs = formatCount(failureEffect.pairs.length, 'pair');
    elements.push(renderWarning(`There was time for only the ${solvedPairs} nearest to it.`));
  }
  return elements;
}

function isWeakened(pair) {
  const { before, after } = pair;
  return pair.redundancy_lost || after.unavailability.max > NOTABLE_UNAVAILABILITY_RATIO * before.unavailability.max;
}

function renderWeakenedPairCells(pair, actions) {
  const status = getPairStatus(pair.after, pair);
  return [
    renderPairButton(pair.name, actions),
    `${formatNines(pair.before.unavailability.max)} → ${formatNines(pair.after.unavailability.max)}`,
    html('small', { class: status.colorClass }, status.text),
  ];
}

/** @param page The first page from api/v1/outages, or undefined while it is loading. */
function renderOutages(page) {
  if (!page) {
    return renderNote('…');
  }
  if (page.total === 0) {
    return renderNote('None on record.');
  }
  const hasMore = page.next_offset !== null;
  return [table(null, page.outages.map(renderOutageCells)), hasMore && renderNote(`The latest of ${page.total}.`)];
}

function renderOutageCells(outage) {
  const unusualTags = [outage.kind, outage.source].filter(tag => !USUAL_OUTAGE_TAGS.includes(tag));
  const tagTexts = unusualTags.map(tag => ` ${tag}`);
  const startCell = [formatDateTime(outage.start), html('small', {}, tagTexts)];
  const duration = formatDuration(outage.seconds);
  const durationCell = outage.end ? duration : html('span', { class: 'bad' }, `open, ${duration}`);
  return [startCell, durationCell];
}

function renderRelatedComponents(id, components, actions) {
  const { title, ids } = findRelatedComponents(id, components);
  const groupIds = (components.get(id).risk_groups ?? []).map(groupId);
  const knownIds = [...ids, ...groupIds].filter(relatedId => components.has(relatedId));
  return renderSection(title, renderComponentStates(knownIds, components, actions));
}

/** Finds a link's ends, a risk group's members or a node's links, with the title of their section. */
function findRelatedComponents(id, components) {
  const component = components.get(id);
  if (isLink(id)) {
    return { title: 'Ends and risk groups', ids: [nodeId(component.from), nodeId(component.to)] };
  }
  if (isGroup(id)) {
    return { title: 'Members', ids: expandGroups([id], components) };
  }
  const linkIds = findIds(components, other => other.from === component.name || other.to === component.name);
  return { title: 'Links and risk groups', ids: linkIds };
}
