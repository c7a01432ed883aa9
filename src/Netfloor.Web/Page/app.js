// Holds the page's state, keeps it up to date, and hands it to the three panels.

import { get, getAll, whatIf } from './api.js';
import { details } from './details.js';
import { byId, html, update } from './dom.js';
import { count, verdict } from './figures.js';
import { NetworkMap } from './map.js';
import { pairList } from './pairs.js';
import { offerReports } from './report.js';

const pollMilliseconds = 2000;
const address = new URLSearchParams(location.hash.slice(1));
const state = {
  status: null, pairs: [], components: new Map(), trouble: null,
  pair: address.get('pair'), component: address.get('component'), inquiry: {},
  failed: address.getAll('fail'), outcomes: new Map(), scenarioNote: '',
};

const actions = {
  choosePair(name) {
    Object.assign(state, { pair: name, component: null });
    const pair = chosenPair();
    if (pair) actions.reveal([...endsOf(pair), ...pair.live.cuts.flatMap(cut => cut.components)]);
    askScenario();
    render();
  },
  chooseComponent(id, mustShow) {
    Object.assign(state, { component: id, inquiry: {} });
    if (id && mustShow) actions.reveal([id]);
    askAboutComponent();
    render();
    if (mustShow) byId('suppose')?.focus();
  },
  suppose(id) {
    const failed = !id ? [] : state.failed.includes(id) ? state.failed.filter(other => other !== id) : [...state.failed, id];
    Object.assign(state, { failed, outcomes: new Map(), scenarioNote: 'Working it out…' });
    askScenario();
    render();
  },
  reveal: ids => map.reveal(ids, state.components),
};

const map = new NetworkMap(byId('map'), id => actions.chooseComponent(id));
const chosenPair = () => state.pairs.find(pair => pair.name === state.pair);
const endsOf = pair => [...pair.from, ...pair.to, ...pair.among ?? []].map(name => `node:${name}`);

/** Runs one at a time. Calls that come meanwhile are answered by one more run. */
function inTurn(work) {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    while (isWanted && !isRunning) {
      [isRunning, isWanted] = [true, false];
      await work().finally(() => { isRunning = false; });
      render();
    }
  };
}

const askScenario = inTurn(async () => {
  const { failed } = state;
  if (!failed.length) return;
  try {
    const answer = await whatIf(failed);
    const isLeftOut = chosenPair() && !answer.pairs.some(pair => pair.name === state.pair);
    const pairs = [...answer.pairs, ...isLeftOut ? (await whatIf(failed, state.pair)).pairs : []];
    if (failed === state.failed) Object.assign(state, { outcomes: new Map(pairs.map(pair => [pair.name, pair])), scenarioNote: answer.complete ? '' : `Solved for ${count(pairs.length, 'pair')} only.` });
  } catch (error) {
    if (failed === state.failed) Object.assign(state, { outcomes: new Map(), scenarioNote: error.message });
  }
});

const askAboutComponent = inTurn(async () => {
  const { component, inquiry } = state;
  if (!state.components.has(component)) return;
  try {
    inquiry.history = await get('outages', { component, limit: 10 });
    render();
    inquiry.effect = await whatIf([component]);
  } catch (error) {
    Object.assign(inquiry, { effect: null, error: error.message });
  }
});

const askLayout = inTurn(async () => {
  if (map.fits(state.components)) return;
  byId('laying').hidden = false;
  await get('layout').then(layout => map.lay(layout), error => { state.trouble = `The map could not be drawn. ${error.message}`; });
  byId('laying').hidden = true;
});

async function refresh() {
  try {
    const status = await get('status');
    if (status.generated_at !== state.status?.generated_at) {
      const [{ pairs }, topology] = await Promise.all([getAll('pairs'), getAll('topology')]);
      const named = (kind, items) => items.map(item => [`${kind}:${item.name}`, item]);
      Object.assign(state, { pairs, components: new Map([...named('node', topology.nodes), ...named('link', topology.links), ...named('group', topology.risk_groups)]) });
      [askScenario, askAboutComponent].forEach(ask => ask());
    }
    Object.assign(state, { status, trouble: status.stale ? 'Polling or analysis has stopped finishing, or the database is out of reach. These figures are old, and promise nothing.' : null });
    askLayout();
  } catch (error) {
    state.trouble = error.status === 503 && !state.status ? null : `netfloor cannot be reached, so these figures are old. ${error.message}`;
  }
  render();
  setTimeout(refresh, state.status ? pollMilliseconds : 400);
}

function render() {
  document.body.classList.toggle('stale', Boolean(state.trouble));
  byId('alarm').hidden = !state.trouble;
  update(byId('alarm'), state.trouble);
  if (!state.status) return;

  const pair = chosenPair();
  renderHeader();
  byId('filter').hidden = state.pairs.length <= 8;
  update(byId('pairs'), pairList(state, actions, byId('filter').value));
  update(byId('details'), details(state, actions));
  byId('scenario').hidden = !state.failed.length;
  update(byId('scenario'), html('b', { class: 'supposed' }, 'What if this failed:'),
    state.failed.map(id => html('button', { 'aria-label': `Restore ${id}`, 'data-key': id, click: () => actions.suppose(id) }, `${id} ×`)),
    html('button', { 'data-key': 'end', click: () => actions.suppose() }, 'End'), html('small', {}, state.scenarioNote));
  map.show(state.components, { cuts: pair ? (state.outcomes.get(pair.name) ?? pair.live).cuts : [], ends: pair ? endsOf(pair) : [], chosen: state.component, supposed: state.failed });

  const hash = `${new URLSearchParams([['pair', state.pair], ['component', state.component], ...state.failed.map(id => ['fail', id])].filter(([, value]) => value))}`;
  if (hash !== location.hash.slice(1)) history.replaceState(null, '', `#${hash}`);
}

function renderHeader() {
  const { pairs, status } = state;
  const exposed = new Set(status.device_risk_groups.filter(group => group.cuts_off).map(group => group.device)).size;
  const kinds = [...Map.groupBy(pairs.map(pair => verdict(pair.live, pair)), kind => kind.text).values()];
  const alarms = kinds.flat().filter(kind => kind.tone === 'bad').length;
  document.title = alarms ? `(${alarms}) netfloor` : 'netfloor';
  update(byId('summary'), !alarms && html('span', { class: 'good' }, '✓ No pair in trouble'),
    kinds.map(same => html('span', { class: same[0].tone }, `${same[0].text}: ${count(same.length, 'pair')}`)));
  update(byId('report-pair'), html('option', { value: '' }, 'All pairs'), pairs.map(pair => pair.name).sort().map(name => html('option', { value: name }, name)));
  update(byId('notes'), [
    status.unreachable_devices ? `${status.unreachable_devices} of ${count(status.devices, 'router')} not answering` : count(status.devices, 'router'),
    `analysed at ${new Date(status.generated_at).toLocaleTimeString()}`,
    status.provisional && 'provisional: the network has changed, and bounds are low until they are solved again',
    exposed && `${count(exposed, 'router')} with every link on one card or port`,
    status.suspected_risk_groups.length && count(status.suspected_risk_groups.length, 'suspected risk group'),
    status.warnings.length && count(status.warnings.length, 'warning'),
    status.synthetic_history && 'synthetic history',
  ].filter(Boolean).join(' · '));
}

const matches = text => [...state.components.keys()].filter(id => id.toLowerCase().includes(text.trim().toLowerCase())).sort((a, b) => a.length - b.length);

function find(text) {
  if (!text.trim() || !matches(text).length) return;
  actions.chooseComponent(matches(text)[0], true);
  byId('find').value = '';
}

byId('find').addEventListener('input', ({ target, inputType }) => {
  // A choice from the list comes as a replacement, and not as typing.
  if (state.components.has(target.value) && (inputType ?? 'insertReplacementText') === 'insertReplacementText') find(target.value);
  else update(byId('found'), matches(target.value).slice(0, 20).map(id => html('option', { value: id })));
});
byId('find').addEventListener('keyup', ({ key, target }) => key === 'Enter' && find(target.value));
byId('filter').addEventListener('input', render);
byId('zoom-in').addEventListener('click', () => map.viewport.zoom(1.4));
byId('zoom-out').addEventListener('click', () => map.viewport.zoom(1 / 1.4));
byId('fit').addEventListener('click', () => map.viewport.fit());
addEventListener('keydown', ({ key, target }) => key === 'Escape' && !target.matches('input') && (state.component ? actions.chooseComponent() : actions.choosePair()));
offerReports(() => state.pair);
refresh();
