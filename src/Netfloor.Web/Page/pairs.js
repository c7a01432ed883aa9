// The list of pairs.

import { html, svg } from './dom.js';
import { downtime, lacksHistory, nines, ninesOf, target, verdict } from './figures.js';

const mostShown = 100;

export function pairList(state, actions, filter) {
  const order = [...state.outcomes.keys()];
  const place = pair => order.includes(pair.name) ? order.indexOf(pair.name) : order.length;
  const pairs = state.pairs.filter(pair => pair.name.toLowerCase().includes(filter.toLowerCase())).sort((a, b) => place(a) - place(b));
  const scale = Math.ceil(Math.max(5, ...state.pairs.map(pair => ninesOf(1 - pair.target) + 1.5)));
  return [
    pairs.slice(0, mostShown).map(pair => html('li', {}, card(pair, state.outcomes.get(pair.name), scale, state.pair === pair.name, actions))),
    pairs.length > mostShown && html('li', { class: 'soft' }, `${pairs.length - mostShown} more. The filter finds them.`),
    !state.pairs.length && html('li', { class: 'soft' }, 'There are no pairs. List some under "pairs" in the config.'),
  ];
}

function card(pair, outcome, scale, isChosen, actions) {
  const bound = outcome?.after ?? pair.live;
  const [down, { tone, text }, isEarly] = [bound.unavailability.max, verdict(bound, outcome ?? pair), lacksHistory(bound)];
  const causes = outcome ? [] : pair.degraded_by.map(cause => `${cause.component.replace(/^\w+:/, '')} ${cause.state === 'maintenance' ? 'in maintenance' : cause.state}`);
  return html('button', { class: 'pair', 'aria-pressed': isChosen, 'data-key': pair.name, click: () => actions.choosePair(isChosen ? undefined : pair.name) },
    html('b', {}, pair.name),
    html('span', { class: `verdict ${tone}` }, text),
    html('span', { class: 'nines' }, nines(isEarly ? 1 - bound.estimate : down), html('small', {}, ' nines '),
      html('small', { class: outcome && 'supposed' }, outcome ? 'what-if' : isEarly ? 'likely' : 'now')),
    html('span', { class: isEarly ? 'right soft' : 'right' }, isEarly ? 'too little history' : down >= 1 ? 'no promise' : `≤ ${downtime(down)} a year`),
    gauge(pair, down, scale, tone),
    html('small', {}, isEarly ? `Proven so far: ${nines(down)} nines` : `Design ${nines(pair.design.unavailability.max)} nines`),
    html('small', { class: 'right' }, pair.target === null ? '' : `Target ${target(pair.target)}, ${downtime(1 - pair.target)}`),
    causes.length > 0 && html('small', { class: `wide ${tone}` }, causes.slice(0, 2).join(', '), causes.length > 2 && ', …'));
}

// A scale of nines: solid up to the bound, pale up to the design bound, with a tick at the target.
function gauge(pair, down, scale, tone) {
  const share = unavailability => `${Math.min(100, 100 * ninesOf(unavailability) / scale).toFixed(1)}%`;
  const bar = (kind, width) => svg('rect', { class: kind, y: 3, height: 6, rx: 3, width });
  return svg('svg', { class: `gauge ${tone}`, 'aria-hidden': true },
    bar('track', '100%'), bar('whole', share(pair.design.unavailability.max)), bar('reach', share(down)),
    pair.target !== null && svg('rect', { class: 'target', x: share(1 - pair.target), width: 2, height: 12 }));
}
