// Builds elements. Names come from routers, and so from anyone on the wire: they only ever become text nodes or attribute values.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat(2).filter(child => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const byId = id => document.getElementById(id);

export const table = (headings, rows) => html('table', {},
  headings && html('tr', {}, headings.map(heading => html('th', { scope: 'col' }, heading))),
  rows.filter(Boolean).map(cells => html('tr', {}, cells.map(cell => html('td', {}, cell)))));

/** Replaces an element's content, unless it is the same. The focus and open sections survive, by their data-key. */
export function update(element, ...children) {
  const fresh = fill(element.cloneNode(false), {}, children);
  const twin = old => [...fresh.querySelectorAll('[data-key]')].find(other => other.dataset.key === old.dataset.key);
  for (const open of element.querySelectorAll('details[open]')) twin(open)?.setAttribute('open', '');
  if (fresh.isEqualNode(element)) return;
  const focused = element.contains(document.activeElement) && twin(document.activeElement);
  element.replaceChildren(...fresh.childNodes);
  if (focused) focused.focus({ preventScroll: true });
}
