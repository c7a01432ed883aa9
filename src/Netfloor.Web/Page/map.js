// The topology. Links and nodes are drawn once for each layout; only their classes, and the few marks on them, change.

import { svg, update } from './dom.js';
import { nines, ninesOf, percent } from './figures.js';
import { Viewport } from './viewport.js';

const signs = { down: '×', supposed: '×', unknown: '?', maintenance: 'M', overloaded: 'O' };
const mostMarks = 300;

export class NetworkMap {
  #layers = Object.fromEntries(['halos', 'links', 'figures', 'nodes', 'marks'].map(name => [name, svg('g')]));
  #drawn = new Map();

  constructor(element, choose) {
    const world = svg('g', {}, Object.values(this.#layers));
    element.append(world);
    const rescale = scale => {
      element.style.setProperty('--unit', 1 / scale);
      element.style.setProperty('--detail', Math.max(0.3, Math.min(1, (this.#isSmall ? 2.5 : 1.2) * scale)));
      element.classList.toggle('named', this.#isSmall || scale > 0.9);
      element.classList.toggle('figured', scale > (this.#isSmall ? 0.9 : 1.8));
    };
    let pause;
    this.viewport = new Viewport(element, ({ x, y, scale }) => {
      world.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`);
      // Resizing thousands of labels waits until the wheel rests.
      clearTimeout(pause);
      if (this.#isSmall) rescale(scale); else pause = setTimeout(rescale, 100, scale);
    });
    element.addEventListener('click', event => this.viewport.wasDragged || choose(event.target.closest('[data-id]')?.dataset.id));
  }

  get #isSmall() { return this.#drawn.size < 100; }

  /** Whether it has a place for exactly these components. */
  fits(components) {
    const ids = [...components.keys()].filter(id => !id.startsWith('group:'));
    return ids.length === this.#drawn.size && ids.every(id => this.#drawn.has(id));
  }

  lay(layout) {
    const links = layout.links.map(link => [`link:${link.name}`, {
      ...link,
      shape: svg('path', { d: link.path }),
      zone: svg('path', { class: 'reach-zone', d: link.path, 'data-id': `link:${link.name}` }, svg('title')),
      figure: svg('text', { class: 'figure', x: link.x, y: link.y }),
    }]);
    const nodes = layout.nodes.map(node => [`node:${node.name}`, {
      ...node,
      shape: svg('g', { transform: `translate(${node.x} ${node.y})`, 'data-id': `node:${node.name}` }, svg('title', {}, node.name), svg('circle', { r: 7 }), svg('text', {}, node.name)),
    }]);
    for (const layer of Object.values(this.#layers)) layer.replaceChildren();
    for (const [, link] of links) {
      this.#layers.links.append(link.shape, link.zone);
      this.#layers.figures.append(link.figure);
    }
    for (const [, node] of nodes) this.#layers.nodes.append(node.shape);
    this.#drawn = new Map([...links, ...nodes]);
    this.viewport.resize(layout);
  }

  /** Zooms to these, unless the whole map is readable as it is. */
  reveal(ids, components) {
    const around = ids.flatMap(id => membersOf(id, components)).flatMap(id => id.startsWith('link:') ? [`node:${components.get(id)?.from}`, `node:${components.get(id)?.to}`] : [id]);
    const places = around.map(id => this.#drawn.get(id)).filter(Boolean);
    if (places.length && !this.#isSmall) this.viewport.frame(places, 0.95);
  }

  /** `cuts` are in order of rank, `ends` are node ids, and `supposed` is what a what-if has failed. */
  show(components, { cuts, ends, chosen, supposed }) {
    const [ranks, failed] = [new Map(), new Set(supposed.flatMap(id => membersOf(id, components)))];
    cuts.forEach((cut, rank) => new Set(cut.components.flatMap(id => membersOf(id, components))).forEach(id => ranks.set(id, [...ranks.get(id) ?? [], rank + 1])));
    const [picked, marks, troubles] = [chosen ? membersOf(chosen, components) : [], [], []];
    for (const [id, drawn] of this.#drawn) {
      const component = components.get(id);
      if (!component) continue;
      const state = failed.has(id) ? 'supposed' : component.state;
      const isNamed = !drawn.path && (ends.includes(id) || ranks.has(id) || id === chosen);
      const isMarked = isNamed || ranks.has(id) || failed.has(id);
      restyle(drawn, component, drawn.path ? `link ${state}` : `node${isNamed ? ' marked' : ''}`);
      drawn.figure?.classList.toggle('aside', isMarked || state in signs);
      if (isMarked || signs[state]) (isMarked ? marks : troubles).push([id, drawn, state, isNamed]);
    }
    const halo = (id, kind) => {
      const drawn = this.#drawn.get(id);
      return drawn && svg('path', { class: `halo ${kind}`, d: drawn.path ?? `M${drawn.x} ${drawn.y}h0.01` });
    };
    update(this.#layers.halos, [...ranks].map(([id, [best]]) => halo(id, best > 1 ? 'lesser' : '')), picked.map(id => halo(id, 'chosen')));
    update(this.#layers.marks, [...troubles.slice(0, mostMarks), ...marks].map(([id, drawn, state, isNamed]) =>
      svg('g', { transform: `translate(${drawn.x} ${drawn.y})`, 'data-id': id }, mark(state, ranks.get(id), ends.includes(id), isNamed && drawn.name))));
  }
}

// A risk group is drawn as its members.
export function membersOf(id, components) {
  return id.startsWith('group:') ? [...components].filter(([, other]) => other.risk_groups?.includes(id.slice('group:'.length))).map(([member]) => member) : [id];
}

function restyle(drawn, component, classes) {
  const down = 1 - component.availability;
  if (drawn.look === `${classes} ${percent(down)}`) return;
  drawn.look = `${classes} ${percent(down)}`;
  drawn.shape.setAttribute('class', classes);
  if (drawn.path) {
    drawn.shape.style.setProperty('--width', Math.max(1, Math.min(5, 1.2 * (ninesOf(down) - 1))));
    drawn.zone.firstChild.textContent = `${drawn.name}: ${component.state}, ${percent(down)} (${nines(down)} nines)`;
    drawn.figure.textContent = percent(down);
  }
}

function mark(state, ranks, isEnd, name) {
  const label = name && svg('text', { class: 'label', y: 25 }, name);
  if (signs[state]) return svg('g', { class: `mark ${state}` }, svg('circle', { r: 9 }), svg('text', { y: 4 }, signs[state]), label);
  const width = 7 + 11 * (ranks?.length ?? 1);
  return ranks
    ? svg('g', { class: 'mark rank' }, svg('rect', { x: -width / 2, y: -9, width, height: 18, rx: isEnd ? 2 : 9 }), svg('text', { y: 4 }, ranks.join(' ')), label)
    : svg('g', { class: 'mark' }, svg('rect', { x: -8, y: -8, width: 16, height: 16, rx: isEnd ? 2 : 8 }), label);
}
