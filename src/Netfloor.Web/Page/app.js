// The page's entry point. It polls the service, handles the user's actions, and renders the state into the header,
// the list of pairs, the map and the details panel.

import { getAllPages, getJson, getWhatIf } from './api.js';
import { renderComponentDetails } from './component-details.js';
import { getPairEndIds, indexComponents } from './components.js';
import { byId, html, updateChildren } from './dom.js';
import { formatCount } from './format.js';
import { updateHeader } from './header.js';
import { NetworkMap } from './map.js';
import { renderNetworkDetails } from './network-details.js';
import { renderPairDetails } from './pair-details.js';
import { renderPairList } from './pair-list.js';
import { setUpReportForm } from './report-form.js';
import { setUpSearch } from './search.js';
import { getSelectedPair, saveSelectionInUrl, state } from './state.js';

const POLL_INTERVAL_MS = 2000;
const STARTUP_POLL_INTERVAL_MS = 400;
const MAX_PAIRS_WITHOUT_FILTER = 8;
const MAX_OUTAGES_SHOWN = 10;
const HTTP_SERVICE_UNAVAILABLE = 503;
const STALE_MESSAGE =
  'Polling or analysis has stopped finishing, or the database is out of reach. ' +
  'These figures are old, and promise nothing.';

const map = new NetworkMap(byId('map'), selectComponent);
const requestWhatIf = coalesceCalls(loadWhatIf);
const requestComponentDetails = coalesceCalls(loadComponentDetails);
const requestLayout = coalesceCalls(loadLayout);

/** What the panels' buttons can do. */
const actions = { selectPair, selectComponent, goToComponent, toggleWhatIfFailure, zoomTo };

/** Selects the named pair, or no pair if the name is null. */
function selectPair(name) {
  state.selectedPairName = name;
  state.selectedComponentId = null;
  const pair = getSelectedPair();
  if (pair) {
    zoomTo([...getPairEndIds(pair), ...pair.live.cuts.flatMap(cut => cut.components)]);
  }
  requestWhatIf();
  render();
}

/** Selects a component, or no component if the id is null or undefined. */
function selectComponent(id) {
  state.selectedComponentId = id;
  state.componentDetails = {};
  requestComponentDetails();
  render();
}

/** Selects a component, brings it into view on the map, and moves the keyboard focus to its details. */
function goToComponent(id) {
  zoomTo([id]);
  selectComponent(id);
  byId('toggle-what-if')?.focus();
}

function zoomTo(ids) {
  map.zoomTo(ids, state.components);
}

function toggleWhatIfFailure(id) {
  const failedIds = state.whatIfFailedIds;
  setWhatIfFailures(failedIds.includes(id) ? failedIds.filter(other => other !== id) : [...failedIds, id]);
}

function setWhatIfFailures(ids) {
  state.whatIfFailedIds = ids;
  state.whatIfResults = new Map();
  state.whatIfNote = 'Working it out…';
  requestWhatIf();
  render();
}

/**
 * Wraps a loader so that only one run is in progress at a time, and the page is rendered after each run. However many
 * calls arrive during a run, they cause one more run.
 */
function coalesceCalls(load) {
  let isRunning = false;
  let isRequested = false;
  return async () => {
    isRequested = true;
    while (isRequested && !isRunning) {
      isRequested = false;
      isRunning = true;
      try {
        await load();
      } finally {
        isRunning = false;
      }
      render();
    }
  };
}

async function loadWhatIf() {
  const failedIds = state.whatIfFailedIds;
  if (failedIds.length === 0) {
    return;
  }

  const { pairs, note } = await solveWhatIf(failedIds).catch(error => ({ pairs: [], note: error.message }));

  // The answer is dropped if the user has changed the what-if in the meantime.
  if (failedIds === state.whatIfFailedIds) {
    state.whatIfResults = new Map(pairs.map(pair => [pair.name, pair]));
    state.whatIfNote = note;
  }
}

async function solveWhatIf(failedIds) {
  const { pairs, complete } = await getWhatIf(failedIds);

  // The service leaves out the pairs that it had no time for, but the selected pair is always needed.
  if (getSelectedPair() && !pairs.some(pair => pair.name === state.selectedPairName)) {
    const selected = await getWhatIf(failedIds, state.selectedPairName);
    pairs.push(...selected.pairs);
  }
  return { pairs, note: complete ? '' : `Solved for ${formatCount(pairs.length, 'pair')} only.` };
}

async function loadComponentDetails() {
  const id = state.selectedComponentId;
  if (!state.components.has(id)) {
    return;
  }

  // Selecting another component replaces this object in the state, so that a late answer is never shown for it.
  const details = state.componentDetails;
  try {
    details.outages = await getJson('outages', { component: id, limit: MAX_OUTAGES_SHOWN });
    render();
    details.failureEffect = await getWhatIf([id]);
  } catch (error) {
    details.failureEffect = null;
    details.error = error.message;
  }
}

async function loadLayout() {
  if (map.hasLayoutFor(state.components)) {
    return;
  }

  byId('layout-progress').hidden = false;
  try {
    map.setLayout(await getJson('layout'));
  } catch (error) {
    state.errorMessage = `The map could not be drawn. ${error.message}`;
  }
  byId('layout-progress').hidden = true;
}

async function loadPairsAndTopology() {
  const [{ pairs }, topology] = await Promise.all([getAllPages('pairs'), getAllPages('topology')]);
  state.pairs = pairs;
  state.components = indexComponents(topology);
  requestWhatIf();
  requestComponentDetails();
}

/** Fetches the status, and everything else only if there has been a new analysis. It then schedules itself again. */
async function poll() {
  try {
    const status = await getJson('status');
    if (status.generated_at !== state.status?.generated_at) {
      await loadPairsAndTopology();
    }
    state.status = status;
    state.errorMessage = status.stale ? STALE_MESSAGE : null;
    requestLayout();
  } catch (error) {
    const isStarting = error.status === HTTP_SERVICE_UNAVAILABLE && !state.status;
    state.errorMessage = isStarting ? null : `netfloor cannot be reached, so these figures are old. ${error.message}`;
  }
  render();
  setTimeout(poll, state.status ? POLL_INTERVAL_MS : STARTUP_POLL_INTERVAL_MS);
}

function render() {
  document.body.classList.toggle('stale', Boolean(state.errorMessage));
  byId('error-banner').hidden = !state.errorMessage;
  updateChildren(byId('error-banner'), state.errorMessage);
  if (!state.status) {
    return;
  }

  updateHeader(state);
  byId('filter').hidden = state.pairs.length <= MAX_PAIRS_WITHOUT_FILTER;
  updateChildren(byId('pairs'), renderPairList(state, actions, byId('filter').value));
  updateChildren(byId('details'), renderDetails());
  updateWhatIfBar();
  updateMap();
  saveSelectionInUrl();
}

function renderDetails() {
  if (state.components.has(state.selectedComponentId)) {
    return renderComponentDetails(state, actions);
  }
  const pair = getSelectedPair();
  return pair ? renderPairDetails(pair, state, actions) : renderNetworkDetails(state, actions);
}

function updateWhatIfBar() {
  const restoreButtons = state.whatIfFailedIds.map(id =>
    html('button', { 'aria-label': `Restore ${id}`, 'data-key': id, click: () => toggleWhatIfFailure(id) }, `${id} ×`),
  );
  const bar = byId('what-if-bar');
  bar.hidden = state.whatIfFailedIds.length === 0;
  updateChildren(
    bar,
    html('b', { class: 'what-if' }, 'What if this failed:'),
    restoreButtons,
    html('button', { 'data-key': 'end', click: () => setWhatIfFailures([]) }, 'End'),
    html('small', {}, state.whatIfNote),
  );
}

function updateMap() {
  const pair = getSelectedPair();
  map.update(state.components, {
    cuts: pair ? (state.whatIfResults.get(pair.name) ?? pair.live).cuts : [],
    pairEndIds: pair ? getPairEndIds(pair) : [],
    selectedId: state.selectedComponentId,
    whatIfFailedIds: state.whatIfFailedIds,
  });
}

/** Escape deselects the component, or else the pair. In a text box it keeps its usual meaning. */
function handleEscape({ key, target }) {
  if (key !== 'Escape' || target.matches('input')) {
    return;
  }
  if (state.selectedComponentId) {
    selectComponent(null);
  } else {
    selectPair(null);
  }
}

byId('filter').addEventListener('input', render);
byId('zoom-in').addEventListener('click', () => map.viewport.zoomIn());
byId('zoom-out').addEventListener('click', () => map.viewport.zoomOut());
byId('fit').addEventListener('click', () => map.viewport.fit());
addEventListener('keydown', handleEscape);
setUpSearch(() => state.components, goToComponent);
setUpReportForm(() => state.selectedPairName);
poll();
