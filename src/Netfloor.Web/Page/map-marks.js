// The highlights on the map. A halo is a wide translucent stroke behind a node or link. A mark is a small badge on top
// of one, which shows its state, the ranks of the cuts that it is in, or that it is selected. Sizes are in pixels.

import { svg } from './dom.js';

const SYMBOL_BY_STATE = { down: '×', 'what-if': '×', unknown: '?', maintenance: 'M', overloaded: 'O' };

const BADGE_RADIUS = 9;
const PLAIN_BADGE_RADIUS = 8;
const SQUARE_CORNER_RADIUS = 2;
const RANK_BADGE_PADDING = 7;
const WIDTH_PER_RANK = 11;
const TEXT_BASELINE = 4;
const NAME_BASELINE = 25;

/** Says whether a component in this state gets a mark even when it is not part of the selection. */
export const hasStateSymbol = state => state in SYMBOL_BY_STATE;

export function renderHalo(drawing, className) {
  // A node has no path. A line of almost no length, with round caps, draws a disc around it.
  const path = drawing.path ?? `M${drawing.x} ${drawing.y}h0.01`;
  return svg('path', { class: `halo ${className}`, d: path });
}

export function renderMark({ id, drawing, state, cutRanks, isPairEnd, showsName }) {
  const badge = renderBadge(state, cutRanks, isPairEnd);
  if (showsName) {
    badge.append(svg('text', { class: 'label', y: NAME_BASELINE }, drawing.name));
  }
  return svg('g', { transform: `translate(${drawing.x} ${drawing.y})`, 'data-id': id }, badge);
}

/** A state's symbol takes precedence over cut ranks. Without a symbol, an end of the pair gets square corners. */
function renderBadge(state, cutRanks, isPairEnd) {
  if (hasStateSymbol(state)) {
    const symbol = svg('text', { y: TEXT_BASELINE }, SYMBOL_BY_STATE[state]);
    return svg('g', { class: `mark ${state}` }, svg('circle', { r: BADGE_RADIUS }), symbol);
  }
  if (cutRanks) {
    const box = renderBox(RANK_BADGE_PADDING + WIDTH_PER_RANK * cutRanks.length, 2 * BADGE_RADIUS, isPairEnd);
    return svg('g', { class: 'mark rank' }, box, svg('text', { y: TEXT_BASELINE }, cutRanks.join(' ')));
  }
  return svg('g', { class: 'mark' }, renderBox(2 * PLAIN_BADGE_RADIUS, 2 * PLAIN_BADGE_RADIUS, isPairEnd));
}

function renderBox(width, height, hasSquareCorners) {
  const cornerRadius = hasSquareCorners ? SQUARE_CORNER_RADIUS : height / 2;
  return svg('rect', { x: -width / 2, y: -height / 2, width, height, rx: cornerRadius });
}
