// The panel about what is chosen: a component, or else a pair, or else the whole network.

import { html, table } from './dom.js';
import { count, downtime, duration, moment, nines, percent, target, verdict } from './figures.js';
import { membersOf } from './map.js';

const mostListed = 30;
const states = { up: ['good', '✓ Up'], down: ['bad', '× Down'], unknown: ['warn', '? Unknown'], maintenance: ['warn', 'M In maintenance'], overloaded: ['warn', 'O Overloaded: no transit'], unpolled: ['soft', 'Not polled'] };

export function details(state, actions) {
  const pair = state.pairs.find(other => other.name === state.pair);
  const link = id => html('button', { class: 'name', 'data-key': id, click: () => actions.chooseComponent(id, true) }, id.replace(/^link:/, '').replace(/^(node|group):/, '$1 '));
  return state.components.has(state.component) ? ofComponent(state, actions, link) : pair ? ofPair(pair, state, actions, link) : ofNetwork(state, actions, link);
}

const section = (title, ...content) => content.flat().some(Boolean) ? [html('h3', {}, title), ...content.flat()] : [];

const badge = state => html('span', { class: states[state][0] }, states[state][1]);

const pairLink = (name, actions) => html('button', { class: 'name', 'data-key': `pair ${name}`, click: () => actions.choosePair(name) }, name);

const listing = (items, row) => items.length > 0 && [table(null, items.slice(0, mostListed).map(row)), items.length > mostListed && html('p', { class: 'soft' }, `and ${items.length - mostListed} more`)];

function ofPair(pair, state, actions, link) {
  const outcome = state.outcomes.get(pair.name);
  const views = [pair.design, pair.live, outcome?.after].filter(Boolean);
  const bounds = views.map(view => view.unavailability.max);
  const cuts = (outcome ?? pair.live).cuts.filter(cut => cut.components.length);
  const ends = pair.from.length ? `From ${pair.from.join(' or ')} to ${pair.to.join(' or ')}` : `Among ${pair.among?.join(', ') ?? 'all nodes'}`;
  const seen = pair.observed?.availability ?? null;
  return [
    html('h2', {}, pair.name),
    html('p', { class: 'soft' }, ends, pair.target === null ? '.' : `, with a target of ${target(pair.target)}.`),
    !outcome && standing(pair, link),
    table(['Promise', 'Design', 'Now', ...outcome ? ['What-if'] : []], [['At least', ...bounds.map(percent)], ['Nines', ...bounds.map(nines)], ['Down a year', ...bounds.map(downtime)],
      pair.design.margin && ['Estimate', ...views.map(view => percent(1 - view.estimate))]]),
    pair.live.note && html('p', { class: 'warn' }, `Note: ${pair.live.note}.`),
    seen !== null && html('p', { class: 'soft' }, `Observed: ${percent(1 - seen)} over ${duration(pair.observed.seconds)}, with ${count(pair.observed.incidents, 'incident')}.`),
    section(outcome ? 'Weakest cuts in the what-if' : 'Weakest cuts now', cuts.length > 0 && html('ol', {}, cuts.map((cut, rank) => html('li', {},
      html('span', { class: 'rank' }, rank + 1),
      html('span', {}, cut.components.map(link), html('small', {}, `${cut.components.length > 1 ? 'Down together' : 'A single point of failure, down'} ${downtime(cut.probability)} a year`)))))),
    section('What the promise is made of', margin(outcome?.after ?? pair.live)),
    section('Share of its downtime', !outcome && listing(pair.live.importance, entry => [link(entry.component), entry.criticality < 0.01 ? '< 1%' : `${Math.round(100 * entry.criticality)}%`])),
    cuts.length > 0 && html('div', { class: 'actions' }, html('button', { 'data-key': 'reveal', click: () => actions.reveal(cuts[0].components) }, 'Show the weakest cut')),
  ];
}

// What an operator should know first.
function standing(pair, link) {
  const { tone, text } = verdict(pair.live, pair);
  const causes = listing(pair.degraded_by, cause => [link(cause.component), badge(cause.state)]);
  const isCut = pair.live.upper_bound === 0;
  const why = pair.in_maintenance ? 'Declared work has weakened it, and nothing else has.'
    : pair.redundancy_lost && !isCut ? 'No fault has cut it, but it is much weaker than its design. The weakest cuts below now carry the risk.'
      : pair.live.verdict === 'unproven' ? `Nothing is wrong: there is too little history to promise the target. ${pair.proof?.advice ?? ''}`
        : pair.design.verdict === 'missed' && !isCut ? 'Even with everything up, its stated figures or its record fall short of the target.' : null;
  return (why || causes) && html('div', { id: 'standing', class: tone }, html('b', {}, text), why?.split(/(?<=\.) (?=[A-Z])/).map(sentence => html('p', {}, sentence)), causes);
}

const marginParts = { estimate: 'What the estimate gives', short_history: 'Shortness of history', shared_causes: 'Possible shared causes' };

function margin({ margin: parts, unavailability }) {
  if (!parts) return [];
  const row = ([key, name]) => [key === parts.largest ? html('b', {}, name) : name, downtime(parts[key]), `${Math.round(100 * parts[key] / unavailability.max)}%`];
  return [table(null, Object.entries(marginParts).map(row)), html('p', { id: 'tighten' }, html('b', {}, 'To tighten it: '), parts.tighten)];
}

function ofComponent(state, actions, link) {
  const [id, component] = [state.component, state.components.get(state.component)];
  const [down, isSupposed] = [1 - component.availability, state.failed.includes(id)];
  const related = id.startsWith('link:') ? [`node:${component.from}`, `node:${component.to}`]
    : id.startsWith('group:') ? membersOf(id, state.components)
      : [...state.components].filter(([, other]) => other.from === component.name || other.to === component.name).map(([other]) => other);
  return [
    html('h2', {}, component.name),
    html('p', {}, badge(component.state), component.address && html('span', { class: 'soft' }, ` · ${component.address}`)),
    component.failure && html('p', { class: 'warn' }, component.failure),
    html('div', { class: 'actions' },
      html('button', { id: 'suppose', 'data-key': 'suppose', click: () => actions.suppose(id) }, isSupposed ? 'Restore in the what-if' : 'Fail it in a what-if'),
      html('button', { 'data-key': 'close', click: () => actions.chooseComponent() }, state.pair ? `Back to ${state.pair}` : 'Close')),
    table(null, [
      [component.estimated ? 'Availability, estimated' : 'Availability, stated', `${percent(down)} · ${nines(down)} nines`],
      component.mttr_seconds && ['Mean repair', duration(component.mttr_seconds)],
      ['Evidence', component.observed_seconds ? `${count(component.incidents, 'incident')} in ${duration(component.observed_seconds)}` : 'none'],
    ]),
    section('If it failed now', component.state !== 'down' && consequences(state.inquiry, actions)),
    section('Outages', outages(state.inquiry)),
    section(id.startsWith('link:') ? 'Ends and risk groups' : id.startsWith('node:') ? 'Links and risk groups' : 'Members',
      listing([...related, ...(component.risk_groups ?? []).map(group => `group:${group}`)].filter(other => state.components.has(other)), other => [link(other), badge(state.components.get(other).state)])),
  ];
}

function consequences({ effect, error }, actions) {
  if (!effect) return html('p', { class: 'soft' }, error ?? 'Working it out…');
  const hit = effect.pairs.filter(pair => pair.redundancy_lost || pair.after.unavailability.max > 1.05 * pair.before.unavailability.max);
  const row = pair => [pairLink(pair.name, actions), `${nines(pair.before.unavailability.max)} → ${nines(pair.after.unavailability.max)}`,
    html('small', { class: verdict(pair.after, pair).tone }, verdict(pair.after, pair).text)];
  return [
    hit.length ? table(['Pair', 'Nines', ''], hit.slice(0, mostListed).map(row)) : html('p', { class: 'soft' }, 'No pair would lose more than a trace.'),
    hit.length > mostListed && html('p', { class: 'soft' }, `and ${hit.length - mostListed} more`),
    !effect.complete && html('p', { class: 'warn' }, `There was time for only the ${count(effect.pairs.length, 'pair')} nearest to it.`),
  ];
}

function outages({ history }) {
  if (!history?.total) return html('p', { class: 'soft' }, history ? 'None on record.' : '…');
  return [
    table(null, history.outages.map(outage => [
      [moment(outage.start), html('small', {}, [outage.kind, outage.source].filter(word => word !== 'fault' && word !== 'polled').map(word => ` ${word}`))],
      outage.end ? duration(outage.seconds) : html('span', { class: 'bad' }, `open, ${duration(outage.seconds)}`)])),
    history.next_offset !== null && html('p', { class: 'soft' }, `The latest of ${history.total}.`),
  ];
}

function ofNetwork({ components, status, pairs }, actions, link) {
  const troubled = [...components].filter(([, component]) => !['up', 'unpolled'].includes(component.state));
  return [
    html('h2', {}, 'The network'),
    html('p', { class: 'soft' }, 'Choose a pair to see its weakest cuts, or a link to see what its failure would do.'),
    pairs.some(pair => pair.design.verdict === 'unproven') && html('div', { id: 'standing', class: 'info' }, html('b', {}, '… Unproven is no fault'),
      html('p', {}, 'netfloor promises only what it has evidence for, and it has too little history yet. It already raises the alarm when a pair loses its redundancy. Choose a pair to see what would prove its target.')),
    section('Not up', listing(troubled, ([id, component]) => [link(id), badge(component.state)]) || html('p', { class: 'soft' }, 'Everything that is polled is up.')),
    section('Planned work ahead', status.maintenance.slice(0, mostListed).map(risk => html('p', {},
      html('b', {}, risk.windows.join(' + ')), ` on ${moment(risk.start)} would leave `, pairLink(risk.pair, actions), risk.disconnects ? ' disconnected.' : ` at ${percent(1 - risk.lower_bound)}, under its target.`))),
    section('Shared cards and ports', status.device_risk_groups.slice(0, mostListed).map(group => html('p', { class: group.cuts_off ? 'warn' : '' },
      group.cuts_off ? `Every link of ${group.device} is on one ${group.source}: ` : `${group.links.length} links share a ${group.source}: `, link(`group:${group.name}`)))),
    section('Suspected risk groups', status.suspected_risk_groups.slice(0, mostListed).map(suspect => html('div', {},
      suspect.components.slice(0, mostListed).map(id => html('div', {}, link(id))),
      html('p', {}, `These have failed together ${suspect.shared_outages} times, which is too often for chance.`),
      html('details', { 'data-key': suspect.name }, html('summary', { 'data-key': `open ${suspect.name}` }, 'The bounds once it is declared, and the YAML'),
        listing(Object.entries(suspect.lower_bounds_if_declared), ([name, bound]) => [name, percent(1 - bound)]), html('pre', {}, suspect.yaml))))),
    section('Warnings', status.warnings.map(warning => html('p', { class: 'warn' }, warning))),
  ];
}
