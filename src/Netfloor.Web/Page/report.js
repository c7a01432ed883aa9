// The form that asks for an SLA report.

import { byId } from './dom.js';

/** @param chosenPair Gives the name of the pair to offer first. */
export function offerReports(chosenPair) {
  const form = byId('report');
  const { month, since, until, pair } = form.elements;
  month.value = new Date().toISOString().slice(0, 7);
  month.addEventListener('input', () => { since.value = until.value = ''; });
  [since, until].forEach(field => field.addEventListener('input', () => { month.value = ''; }));
  form.addEventListener('toggle', () => { pair.value = chosenPair() ?? ''; });
  form.addEventListener('submit', event => {
    event.preventDefault();

    // The form asks for the last day, and the API for the first that is left out.
    const end = until.value && new Date(until.valueAsNumber + 86400000).toISOString().slice(0, 10);
    const query = [['month', month.value], ['since', since.value], ['until', end], ['pair', pair.value], ['format', 'html']].filter(([, value]) => value);
    open(`api/v1/report?${new URLSearchParams(query)}`, '_blank', 'noopener');
    form.hidePopover();
  });
}
