// The map of the topology. Links and nodes are drawn once for each layout. An update changes only their styles, and
// redraws the few highlights and marks, so that it stays fast on a network with thousands of links.

import { expandGroups, isGroup, isLink, linkId, nodeId } from './components.js';
import { svg, updateChildren } from './dom.js';
import { clamp, formatAvailability, formatNines, toNines } from './format.js';
import { hasStateSymbol, renderHalo, renderMark } from './map-marks.js';
import { Viewport } from './viewport.js';

// A map with fewer nodes and links than this is readable as a whole.
const SMALL_MAP_LIMIT = 100;

// Lines and circles shrink with the zoom by `detailPerScale`, and each kind of label appears above its own scale.
const SMALL_MAP_STYLE = { detailPerScale: 2.5, scaleForNames: 0, scaleForAvailability: 0.9 };
const LARGE_MAP_STYLE = { detailPerScale: 1.2, scaleForNames: 0.9, scaleForAvailability: 1.8 };
const MIN_DETAIL = 0.3;

const RESCALE_DELAY_MS = 100;
const MAX_SCALE_WHEN_ZOOMING_TO = 0.95;
const MAX_STATE_MARKS = 300;
const NODE_RADIUS = 7;

// A link is drawn thicker for each nine of availability beyond the first.
const LINK_WIDTH_PER_NINE = 1.2;
const MIN_LINK_WIDTH = 1;
const MAX_LINK_WIDTH = 5;

export class NetworkMap {
  #element;
  #rescaleTimer;

  /** The SVG groups of the map, from the bottom one to the top one. */
  #layers = { halos: svg('g'), links: svg('g'), availabilityLabels: svg('g'), nodes: svg('g'), marks: svg('g') };
  #content = svg('g', {}, Object.values(this.#layers));

  /** The position and the SVG elements of each node and link, by component id. */
  #drawings = new Map();

  /**
   * @param element The <svg> element to draw in.
   * @param onSelect Is called with the id of a clicked component, or with undefined for a click on the background.
   */
  constructor(element, onSelect) {
    this.#element = element;
    element.append(this.#content);
    this.viewport = new Viewport(element, viewport => this.#applyViewport(viewport));
    element.addEventListener('click', event => {
      if (!this.viewport.wasDragged) {
        onSelect(event.target.closest('[data-id]')?.dataset.id);
      }
    });
  }

  get #isSmall() {
    return this.#drawings.size < SMALL_MAP_LIMIT;
  }

  /** Says whether the map has exactly the nodes and links among these components. */
  hasLayoutFor(components) {
    const ids = [...components.keys()].filter(id => !isGroup(id));
    return ids.length === this.#drawings.size && ids.every(id => this.#drawings.has(id));
  }

  /** Redraws the whole map from the answer of api/v1/layout. */
  setLayout(layout) {
    for (const layer of Object.values(this.#layers)) {
      layer.replaceChildren();
    }
    this.#drawings = new Map();
    layout.links.forEach(link => this.#addLink(link));
    layout.nodes.forEach(node => this.#addNode(node));
    this.viewport.setContentSize(layout);
  }

  /** Pans and zooms to the given components, unless the map is small enough to be read as a whole. */
  zoomTo(ids, components) {
    const getNodeIds = id => (isLink(id) ? [nodeId(components.get(id)?.from), nodeId(components.get(id)?.to)] : [id]);
    const nodeIds = expandGroups(ids, components).flatMap(getNodeIds);
    const positions = nodeIds.map(id => this.#drawings.get(id)).filter(Boolean);
    if (positions.length > 0 && !this.#isSmall) {
      this.viewport.showPoints(positions, MAX_SCALE_WHEN_ZOOMING_TO);
    }
  }

  /**
   * Shows the components' states, and highlights the selection. A risk group is shown through its members.
   * @param components The Map of components by id.
   * @param selection.cuts The selected pair's weakest cuts, the weakest first.
   * @param selection.pairEndIds The end nodes of the selected pair.
   * @param selection.selectedId The selected component, if there is one.
   * @param selection.whatIfFailedIds The components that the user has failed in a what-if.
   */
  update(components, { cuts, pairEndIds, selectedId, whatIfFailedIds }) {
    const cutRanksById = findCutRanks(cuts, components);
    const failedIds = new Set(expandGroups(whatIfFailedIds, components));
    const selectionMarks = [];
    const stateMarks = [];
    for (const [id, drawing] of this.#drawings) {
      const component = components.get(id);
      if (!component) {
        continue;
      }

      const state = failedIds.has(id) ? 'what-if' : component.state;
      const cutRanks = cutRanksById.get(id);
      const isPairEnd = pairEndIds.includes(id);
      const showsName = !isLink(id) && (isPairEnd || cutRanksById.has(id) || id === selectedId);
      const isInSelection = showsName || cutRanksById.has(id) || failedIds.has(id);
      const hasMark = isInSelection || hasStateSymbol(state);
      if (isLink(id)) {
        styleLink(drawing, component, state, hasMark);
      } else {
        styleNode(drawing, showsName);
      }

      if (hasMark) {
        const marks = isInSelection ? selectionMarks : stateMarks;
        marks.push({ id, drawing, state, cutRanks, isPairEnd, showsName });
      }
    }

    this.#updateHalos(cutRanksById, selectedId ? expandGroups([selectedId], components) : []);
    updateChildren(this.#layers.marks, [...stateMarks.slice(0, MAX_STATE_MARKS), ...selectionMarks].map(renderMark));
  }

  #addLink(link) {
    const id = linkId(link.name);
    const shape = svg('path', { d: link.path });
    const tooltip = svg('title');
    const hitArea = svg('path', { class: 'hit-area', d: link.path, 'data-id': id }, tooltip);
    const availabilityLabel = svg('text', { class: 'availability', x: link.x, y: link.y });
    this.#layers.links.append(shape, hitArea);
    this.#layers.availabilityLabels.append(availabilityLabel);
    this.#drawings.set(id, { ...link, shape, tooltip, availabilityLabel });
  }

  #addNode(node) {
    const id = nodeId(node.name);
    const shape = svg(
      'g',
      { transform: `translate(${node.x} ${node.y})`, 'data-id': id },
      svg('title', {}, node.name),
      svg('circle', { r: NODE_RADIUS }),
      svg('text', {}, node.name),
    );
    this.#layers.nodes.append(shape);
    this.#drawings.set(id, { ...node, shape });
  }

  #updateHalos(cutRanksById, selectedIds) {
    const renderHaloOf = (id, className) => this.#drawings.has(id) && renderHalo(this.#drawings.get(id), className);
    const cutHalos = [...cutRanksById].map(([id, [firstRank]]) => renderHaloOf(id, firstRank > 1 ? 'secondary' : ''));
    const selectionHalos = selectedIds.map(id => renderHaloOf(id, 'selected'));
    updateChildren(this.#layers.halos, cutHalos, selectionHalos);
  }

  #applyViewport({ x, y, scale }) {
    this.#content.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`);

    // Resizing thousands of labels is slow, so a large map waits until the user has stopped zooming.
    clearTimeout(this.#rescaleTimer);
    if (this.#isSmall) {
      this.#rescaleDetails(scale);
    } else {
      this.#rescaleTimer = setTimeout(() => this.#rescaleDetails(scale), RESCALE_DELAY_MS);
    }
  }

  /** Sets the CSS variables and classes by which map.css sizes the lines and shows the labels at this zoom. */
  #rescaleDetails(scale) {
    const style = this.#isSmall ? SMALL_MAP_STYLE : LARGE_MAP_STYLE;
    this.#element.style.setProperty('--screen-pixel', 1 / scale);
    this.#element.style.setProperty('--detail', clamp(style.detailPerScale * scale, MIN_DETAIL, 1));
    this.#element.classList.toggle('show-names', scale > style.scaleForNames);
    this.#element.classList.toggle('show-availability', scale > style.scaleForAvailability);
  }
}

/** Returns a Map from each node or link in a cut to the ranks of the cuts that it is in. The weakest has rank 1. */
function findCutRanks(cuts, components) {
  const ranksById = new Map();
  cuts.forEach((cut, index) => {
    for (const id of new Set(expandGroups(cut.components, components))) {
      const earlierRanks = ranksById.get(id) ?? [];
      ranksById.set(id, [...earlierRanks, index + 1]);
    }
  });
  return ranksById;
}

function styleLink(drawing, link, state, hasMark) {
  drawing.availabilityLabel.classList.toggle('below-mark', hasMark);

  // Writing to the DOM is slow, so a link that looks the same as before is left alone.
  const unavailability = 1 - link.availability;
  const availability = formatAvailability(unavailability);
  const appearance = `${state} ${availability}`;
  if (drawing.appearance === appearance) {
    return;
  }

  const width = clamp(LINK_WIDTH_PER_NINE * (toNines(unavailability) - 1), MIN_LINK_WIDTH, MAX_LINK_WIDTH);
  drawing.appearance = appearance;
  drawing.shape.setAttribute('class', `link ${state}`);
  drawing.shape.style.setProperty('--width', width);
  drawing.tooltip.textContent = `${link.name}: ${link.state}, ${availability} (${formatNines(unavailability)} nines)`;
  drawing.availabilityLabel.textContent = availability;
}

function styleNode(drawing, isNamedByMark) {
  const className = isNamedByMark ? 'node marked' : 'node';
  if (drawing.appearance !== className) {
    drawing.appearance = className;
    drawing.shape.setAttribute('class', className);
  }
}
