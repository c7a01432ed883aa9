// The page's header: how many pairs have each status, notes on the service, and the pairs in the SLA report form.

import { byId, html, updateChildren } from './dom.js';
import { formatCount } from './format.js';
import { getPairStatus } from './pair-status.js';

export function updateHeader({ pairs, status }) {
  updateSummary(pairs);
  updateReportPairOptions(pairs);
  updateChildren(byId('notes'), listNotes(status).join(' · '));
}

function updateSummary(pairs) {
  const statuses = pairs.map(pair => getPairStatus(pair.live, pair));
  const pairsInTrouble = statuses.filter(status => status.colorClass === 'bad').length;
  document.title = pairsInTrouble > 0 ? `(${pairsInTrouble}) netfloor` : 'netfloor';

  const statusesByText = Map.groupBy(statuses, status => status.text);
  const counts = [...statusesByText].map(([text, group]) =>
    html('span', { class: group[0].colorClass }, `${text}: ${formatCount(group.length, 'pair')}`),
  );
  const allClear = pairsInTrouble === 0 && html('span', { class: 'good' }, '✓ No pair in trouble');
  updateChildren(byId('summary'), allClear, counts);
}

function updateReportPairOptions(pairs) {
  const names = pairs.map(pair => pair.name).sort();
  const options = names.map(name => html('option', { value: name }, name));
  updateChildren(byId('report-pair'), html('option', { value: '' }, 'All pairs'), options);
}

function listNotes(status) {
  const routers = formatCount(status.devices, 'router');
  const notes = [
    status.unreachable_devices > 0 ? `${status.unreachable_devices} of ${routers} not answering` : routers,
    `analysed at ${new Date(status.generated_at).toLocaleTimeString()}`,
  ];
  if (status.provisional) {
    notes.push('provisional: the network has changed, and bounds are low until they are solved again');
  }

  const isolatingGroups = status.device_risk_groups.filter(group => group.cuts_off);
  const exposedDevices = new Set(isolatingGroups.map(group => group.device));
  if (exposedDevices.size > 0) {
    notes.push(`${formatCount(exposedDevices.size, 'router')} with every link on one card or port`);
  }
  if (status.suspected_risk_groups.length > 0) {
    notes.push(formatCount(status.suspected_risk_groups.length, 'suspected risk group'));
  }
  if (status.warnings.length > 0) {
    notes.push(formatCount(status.warnings.length, 'warning'));
  }
  if (status.synthetic_history) {
    notes.push('synthetic history');
  }
  return notes;
}
