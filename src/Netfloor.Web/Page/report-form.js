// The form that opens an SLA report in a new tab, for either a month or a range of days.

import { byId } from './dom.js';

const MILLISECONDS_PER_DAY = 86_400_000;

const toIsoMonth = date => date.toISOString().slice(0, 'yyyy-mm'.length);
const toIsoDate = date => date.toISOString().slice(0, 'yyyy-mm-dd'.length);

/** @param getSelectedPairName Returns the name of the pair that the form should preselect when it opens, if any. */
export function setUpReportForm(getSelectedPairName) {
  const form = byId('report');
  const { month, since, until, pair } = form.elements;
  month.value = toIsoMonth(new Date());

  // The month and the range are alternatives, so editing one clears the other.
  month.addEventListener('input', () => {
    since.value = '';
    until.value = '';
  });
  for (const field of [since, until]) {
    field.addEventListener('input', () => {
      month.value = '';
    });
  }

  form.addEventListener('toggle', () => {
    pair.value = getSelectedPairName() ?? '';
  });
  form.addEventListener('submit', event => {
    event.preventDefault();
    open(`api/v1/report?${buildQuery(form.elements)}`, '_blank', 'noopener');
    form.hidePopover();
  });
}

function buildQuery({ month, since, until, pair }) {
  // The form asks for the last day of the period, but the API takes the first day after it.
  const dayAfterPeriod = until.value ? toIsoDate(new Date(until.valueAsNumber + MILLISECONDS_PER_DAY)) : '';
  const parameters = {
    month: month.value,
    since: since.value,
    until: dayAfterPeriod,
    pair: pair.value,
    format: 'html',
  };
  return new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
}
