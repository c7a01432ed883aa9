// Pans and zooms the map by dragging, the mouse wheel, pinching and the keyboard.

import { clamp } from './format.js';

// These distances are in screen pixels.
const MARGIN = 55;
const KEYBOARD_PAN_STEP = 60;
const MAX_CLICK_MOVEMENT = 5;
const PIXELS_PER_WHEEL_LINE = 30;

const ZOOM_STEP = 1.4;
const ZOOM_PER_WHEEL_PIXEL = 0.998;
const MAX_SCALE = 3;
const MAX_FIT_SCALE = 1.7;
const MIN_FIT_SCALE = 1e-4;

// The user can zoom out to this scale, or until the content fills a third of the view if that is further out.
const USUAL_MIN_SCALE = 0.3;

const getDistance = (first, second) => Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);

/** The visible part of the content. A point p of the content is shown at (x, y) + scale * p in the element. */
export class Viewport {
  x = 0;
  y = 0;
  scale = 1;

  #element;
  #onChange;
  #contentSize = { width: 1, height: 1 };

  /** The last event of each pointer that is pressed. Two pointers make a pinch. */
  #lastEventByPointer = new Map();
  #dragDistance = 0;

  /** Until the user pans or zooms, the whole content is kept in view whenever a size changes. */
  #isFitted = true;

  /**
   * @param element The element that shows the content and receives the input.
   * @param onChange Is called with this viewport after each change.
   */
  constructor(element, onChange) {
    this.#element = element;
    this.#onChange = onChange;
    element.addEventListener('wheel', event => this.#handleWheel(event), { passive: false });
    element.addEventListener('keydown', event => this.#handleKey(event));
    element.addEventListener('pointerdown', event => {
      this.#lastEventByPointer.set(event.pointerId, event);
      this.#dragDistance = 0;
    });

    // These listen on the window, so that a drag goes on when the pointer leaves the element.
    addEventListener('pointermove', event => this.#handlePointerMove(event));
    for (const eventName of ['pointerup', 'pointercancel']) {
      addEventListener(eventName, event => this.#lastEventByPointer.delete(event.pointerId));
    }

    const resizeObserver = new ResizeObserver(() => {
      if (this.#isFitted) {
        this.fit();
      }
    });
    resizeObserver.observe(element);
  }

  /** Says whether the last press was a drag, in which case the click that ends it should select nothing. */
  get wasDragged() {
    return this.#dragDistance > MAX_CLICK_MOVEMENT;
  }

  setContentSize({ width, height }) {
    this.#contentSize = { width, height };
    if (this.#isFitted) {
      this.fit();
    } else {
      this.#onChange(this);
    }
  }

  /** Shows the whole content. */
  fit() {
    const topLeft = { x: 0, y: 0 };
    const bottomRight = { x: this.#contentSize.width, y: this.#contentSize.height };
    this.showPoints([topLeft, bottomRight], MAX_FIT_SCALE);
    this.#isFitted = true;
  }

  /** Centres the given points of the content, and zooms in as far as they fit, up to maxScale. */
  showPoints(points, maxScale) {
    const xs = points.map(point => point.x);
    const ys = points.map(point => point.y);
    const left = Math.min(...xs);
    const right = Math.max(...xs);
    const top = Math.min(...ys);
    const bottom = Math.max(...ys);

    // The toolbar covers the top of the view, so the points get more vertical margin and sit a little lower.
    const view = this.#element.getBoundingClientRect();
    const scaleForWidth = (view.width - 2 * MARGIN) / (right - left || 1);
    const scaleForHeight = (view.height - 3 * MARGIN) / (bottom - top || 1);
    this.scale = clamp(Math.min(scaleForWidth, scaleForHeight), MIN_FIT_SCALE, maxScale);
    const x = (view.width - this.scale * (left + right)) / 2;
    const y = (view.height + MARGIN / 2 - this.scale * (top + bottom)) / 2;
    this.#moveTo(x, y);
  }

  zoomIn() {
    this.#zoom(ZOOM_STEP);
  }

  zoomOut() {
    this.#zoom(1 / ZOOM_STEP);
  }

  /** Zooms around the position of a pointer event, or else around the centre of the view. */
  #zoom(factor, pointerEvent) {
    const view = this.#element.getBoundingClientRect();
    const anchorX = pointerEvent ? pointerEvent.clientX - view.left : view.width / 2;
    const anchorY = pointerEvent ? pointerEvent.clientY - view.top : view.height / 2;
    const longestSide = Math.max(this.#contentSize.width, this.#contentSize.height);
    const minScale = Math.min(USUAL_MIN_SCALE, view.width / 3 / longestSide);
    const allowedFactor = clamp(this.scale * factor, minScale, MAX_SCALE) / this.scale;
    this.scale *= allowedFactor;
    this.#moveTo(anchorX - (anchorX - this.x) * allowedFactor, anchorY - (anchorY - this.y) * allowedFactor);
  }

  #moveBy(deltaX, deltaY) {
    this.#moveTo(this.x + deltaX, this.y + deltaY);
  }

  #moveTo(x, y) {
    this.x = x;
    this.y = y;
    this.#isFitted = false;
    this.#onChange(this);
  }

  #handleWheel(event) {
    event.preventDefault();
    const isInPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    const pixels = isInPixels ? event.deltaY : event.deltaY * PIXELS_PER_WHEEL_LINE;
    this.#zoom(ZOOM_PER_WHEEL_PIXEL ** pixels, event);
  }

  #handlePointerMove(event) {
    const previous = this.#lastEventByPointer.get(event.pointerId);
    if (!previous) {
      return;
    }

    const otherPointer = [...this.#lastEventByPointer.values()].find(pointer => pointer !== previous);
    this.#lastEventByPointer.set(event.pointerId, event);
    this.#dragDistance += getDistance(event, previous);
    if (otherPointer) {
      const pinchFactor = getDistance(event, otherPointer) / (getDistance(previous, otherPointer) || 1);
      this.#zoom(pinchFactor, otherPointer);
    } else if (this.wasDragged) {
      this.#moveBy(event.clientX - previous.clientX, event.clientY - previous.clientY);
    }
  }

  #handleKey(event) {
    const actionsByKey = {
      ArrowLeft: () => this.#moveBy(KEYBOARD_PAN_STEP, 0),
      ArrowRight: () => this.#moveBy(-KEYBOARD_PAN_STEP, 0),
      ArrowUp: () => this.#moveBy(0, KEYBOARD_PAN_STEP),
      ArrowDown: () => this.#moveBy(0, -KEYBOARD_PAN_STEP),
      '+': () => this.zoomIn(),
      '=': () => this.zoomIn(),
      '-': () => this.zoomOut(),
      0: () => this.fit(),
    };
    const action = actionsByKey[event.key];
    const isBrowserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (action && !isBrowserShortcut) {
      event.preventDefault();
      action();
    }
  }
}
