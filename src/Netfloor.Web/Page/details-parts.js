// The building blocks that the details panels of a pair, a component and the whole network share.

import { getName, isLink } from './components.js';
import { html, table } from './dom.js';

export const MAX_LISTED_ITEMS = 30;

const BADGE_BY_STATE = {
  up: { colorClass: 'good', text: '✓ Up' },
  down: { colorClass: 'bad', text: '× Down' },
  unknown: { colorClass: 'warn', text: '? Unknown' },
  maintenance: { colorClass: 'warn', text: 'M In maintenance' },
  overloaded: { colorClass: 'warn', text: 'O Overloaded: no transit' },
  unpolled: { colorClass: 'muted', text: 'Not polled' },
};

/** Returns a heading followed by the content, which is one element or an array. Empty content gives nothing. */
export function renderSection(title, content) {
  const elements = [content].flat().filter(Boolean);
  return elements.length > 0 ? [html('h3', {}, title), ...elements] : [];
}

export const renderNote = (...content) => html('p', { class: 'muted' }, ...content);

export const renderWarning = text => html('p', { class: 'warn' }, text);

export function renderStateBadge(state) {
  const { colorClass, text } = BADGE_BY_STATE[state];
  return html('span', { class: colorClass }, text);
}

/** Renders a component's name as a button that selects it. Nodes and groups are prefixed with their kind. */
export function renderComponentButton(id, actions) {
  const label = isLink(id) ? getName(id) : id.replace(':', ' ');
  return html('button', { class: 'text-button', 'data-key': id, click: () => actions.goToComponent(id) }, label);
}

/** Renders a pair's name as a button that selects it. */
export function renderPairButton(name, actions) {
  const attributes = { class: 'text-button', 'data-key': `pair ${name}`, click: () => actions.selectPair(name) };
  return html('button', attributes, name);
}

/** Returns a table of the first items, and a note of how many are left out. No items give an empty array. */
export function renderTruncatedTable(items, getCells, headings = null) {
  if (items.length === 0) {
    return [];
  }
  const elements = [table(headings, items.slice(0, MAX_LISTED_ITEMS).map(getCells))];
  if (items.length > MAX_LISTED_ITEMS) {
    elements.push(renderNote(`and ${items.length - MAX_LISTED_ITEMS} more`));
  }
  return elements;
}

/** Returns a table of components with their states, as renderTruncatedTable does. */
export function renderComponentStates(ids, components, actions) {
  return renderTruncatedTable(ids, id => [
    renderComponentButton(id, actions),
    renderStateBadge(components.get(id).state),
  ]);
}
