// The page's state. What the user has selected is also kept in the URL's fragment, so that a view can be shared.

const initialFragment = new URLSearchParams(location.hash.slice(1));

export const state = {
  /** The last answer of api/v1/status, or null before the first. */
  status: null,
  /** The pairs from api/v1/pairs, the worst first. */
  pairs: [],
  /** The nodes, links and risk groups from api/v1/topology, by id. */
  components: new Map(),
  /** The text of the error banner, or null while the figures can be trusted. */
  errorMessage: null,

  selectedPairName: initialFragment.get('pair'),
  selectedComponentId: initialFragment.get('component'),
  /** What has been loaded about the selected component so far: its `outages`, its `failureEffect`, or an `error`. */
  componentDetails: {},

  /** The components that the user has failed in a what-if. The array is replaced on each change, never modified. */
  whatIfFailedIds: initialFragment.getAll('fail'),
  /** The what-if's result for each pair, by the pair's name and the worst first. */
  whatIfResults: new Map(),
  /** A note on the what-if's progress, or its error. */
  whatIfNote: '',
};

export const getSelectedPair = () => state.pairs.find(pair => pair.name === state.selectedPairName);

export function saveSelectionInUrl() {
  const parameters = [
    ['pair', state.selectedPairName],
    ['component', state.selectedComponentId],
    ...state.whatIfFailedIds.map(id => ['fail', id]),
  ];
  const fragment = new URLSearchParams(parameters.filter(([, value]) => value)).toString();
  if (fragment !== location.hash.slice(1)) {
    history.replaceState(null, '', `#${fragment}`);
  }
}
