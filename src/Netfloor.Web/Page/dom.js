// Helpers that build and update elements. Names come from routers, so anyone on the network may have chosen them.
// These helpers never parse markup: a string only ever becomes a text node or an attribute value.

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/**
 * Sets an element's attributes and appends its children. An attribute whose value is a function becomes an event
 * listener. Children may be nested in arrays two deep. Falsy children other than 0 are skipped, so a caller can write
 * `condition && child`.
 */
function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name, value);
    } else if (value !== undefined) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children.flat(2).filter(child => child || child === 0));
  return element;
}

/** Creates an HTML element. */
export function html(tag, attributes = {}, ...children) {
  return populate(document.createElement(tag), attributes, children);
}

/** Creates an SVG element. */
export function svg(tag, attributes = {}, ...children) {
  return populate(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

export const byId = id => document.getElementById(id);

/** Creates a table from rows that are arrays of cells. The headings may be null. */
export function table(headings, rows) {
  const headingCells = headings?.map(heading => html('th', { scope: 'col' }, heading));
  const renderCell = cell => html('td', {}, cell);
  const bodyRows = rows.map(cells => html('tr', {}, cells.map(renderCell)));
  return html('table', {}, headingCells && html('tr', {}, headingCells), bodyRows);
}

/**
 * Replaces an element's children, unless the new ones are equal to them. The keyboard focus and any open <details>
 * carry over to the new elements that have the same data-key attribute.
 */
export function updateChildren(element, ...children) {
  const replacement = populate(element.cloneNode(false), {}, children);
  const findReplacementOf = oldElement =>
    [...replacement.querySelectorAll('[data-key]')].find(candidate => candidate.dataset.key === oldElement.dataset.key);

  for (const openDetails of element.querySelectorAll('details[open]')) {
    findReplacementOf(openDetails)?.setAttribute('open', '');
  }
  if (replacement.isEqualNode(element)) {
    return;
  }

  const elementToFocus = element.contains(document.activeElement) ? findReplacementOf(document.activeElement) : null;
  element.replaceChildren(...replacement.childNodes);
  elementToFocus?.focus({ preventScroll: true });
}
