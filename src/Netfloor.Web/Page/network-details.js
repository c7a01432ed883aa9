// The details panel that is shown while nothing is selected: faults, risks and warnings across the whole network.

import { findIds, groupId } from './components.js';
import {
  MAX_LISTED_ITEMS,
  renderComponentButton,
  renderComponentStates,
  renderNote,
  renderPairButton,
  renderSection,
  renderTruncatedTable,
  renderWarning,
} from './details-parts.js';
import { html } from './dom.js';
import { formatAvailability, formatDateTime } from './format.js';

const UNPROVEN_EXPLANATION =
  'netfloor promises only what it has evidence for, and it has too little history yet. ' +
  'It already raises the alarm when a pair loses its redundancy. Choose a pair to see what would prove its target.';

export function renderNetworkDetails({ components, status, pairs }, actions) {
  const renderEach = (items, renderItem) => items.slice(0, MAX_LISTED_ITEMS).map(item => renderItem(item, actions));
  const hasUnprovenPair = pairs.some(pair => pair.design.verdict === 'unproven');
  return [
    html('h2', {}, 'The network'),
    renderNote('Choose a pair to see its weakest cuts, or a link to see what its failure would do.'),
    hasUnprovenPair && renderUnprovenNotice(),
    renderSection('Not up', renderComponentsNotUp(components, actions)),
    renderSection('Planned work ahead', renderEach(status.maintenance, renderMaintenanceRisk)),
    renderSection('Shared cards and ports', renderEach(status.device_risk_groups, renderDeviceRiskGroup)),
    renderSection('Suspected risk groups', renderEach(status.suspected_risk_groups, renderSuspectedGroup)),
    renderSection('Warnings', status.warnings.map(renderWarning)),
  ];
}

function renderUnprovenNotice() {
  const title = html('b', {}, '… Unproven is no fault');
  return html('div', { id: 'status-box', class: 'info' }, title, html('p', {}, UNPROVEN_EXPLANATION));
}

function renderComponentsNotUp(components, actions) {
  const ids = findIds(components, component => component.state !== 'up' && component.state !== 'unpolled');
  return ids.length > 0
    ? renderComponentStates(ids, components, actions)
    : renderNote('Everything that is polled is up.');
}

function describeEffect(risk) {
  if (risk.disconnects) {
    return ' disconnected.';
  }
  return risk.lower_bound === 0
    ? ' with no path that is certain to carry its traffic.'
    : ` at ${formatAvailability(1 - risk.lower_bound)}, under its target.`;
}

function renderMaintenanceRisk(risk, actions) {
  const effect = describeEffect(risk);
  return html(
    'p',
    {},
    html('b', {}, risk.windows.join(' + ')),
    ` on ${formatDateTime(risk.start)} would leave `,
    renderPairButton(risk.pair, actions),
    effect,
  );
}

/** Describes links that share a card, a chassis or a port. It warns if they are all the links of their device. */
function renderDeviceRiskGroup(group, actions) {
  const description = group.cuts_off
    ? `Every link of ${group.device} is on one ${group.source}: `
    : `${group.links.length} links share a ${group.source}: `;
  const button = renderComponentButton(groupId(group.name), actions);
  return html('p', { class: group.cuts_off ? 'warn' : '' }, description, button);
}

function renderSuspectedGroup(suspect, actions) {
  const members = suspect.components
    .slice(0, MAX_LISTED_ITEMS)
    .map(id => html('div', {}, renderComponentButton(id, actions)));
  const evidence = `These have failed together ${suspect.shared_outages} times, which is too often for chance.`;
  const boundsTable = renderTruncatedTable(Object.entries(suspect.lower_bounds_if_declared), ([pairName, bound]) => [
    pairName,
    formatAvailability(1 - bound),
  ]);
  const declaration = html(
    'details',
    { 'data-key': suspect.name },
    html('summary', { 'data-key': `open ${suspect.name}` }, 'The bounds once it is declared, and the YAML'),
    boundsTable,
    html('pre', {}, suspect.yaml),
  );
  return html('div', {}, members, html('p', {}, evidence), declaration);
}
