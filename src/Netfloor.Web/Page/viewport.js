// Pan and zoom, by pointer, wheel, pinch and keyboard.

const margin = 55;
const mostScale = 3;

export class Viewport {
  #element; #apply; #size = { width: 1, height: 1 }; #pointers = new Map(); #travel = 0; #isFitted = true;
  x = 0; y = 0; scale = 1;

  constructor(element, apply) {
    [this.#element, this.#apply] = [element, apply];
    element.addEventListener('wheel', event => { event.preventDefault(); this.zoom(0.998 ** (event.deltaY * (event.deltaMode ? 30 : 1)), event); }, { passive: false });
    element.addEventListener('pointerdown', event => { this.#pointers.set(event.pointerId, event); this.#travel = 0; });
    element.addEventListener('keydown', event => this.#press(event));
    addEventListener('pointermove', event => this.#drag(event));
    for (const end of ['pointerup', 'pointercancel']) addEventListener(end, event => this.#pointers.delete(event.pointerId));
    new ResizeObserver(() => this.#isFitted && this.fit()).observe(element);
  }

  /** The click that ends a drag chooses nothing. */
  get wasDragged() { return this.#travel > 5; }

  resize(size) {
    this.#size = size;
    if (this.#isFitted) this.fit(); else this.#apply(this);
  }

  fit() {
    this.frame([{ x: 0, y: 0 }, { x: this.#size.width, y: this.#size.height }], 1.7);
    this.#isFitted = true;
  }

  /** Brings these places into view, as large as they fit. */
  frame(places, most = 1) {
    const [xs, ys] = [places.map(place => place.x), places.map(place => place.y)];
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const { width, height } = this.#element.getBoundingClientRect();
    this.scale = Math.max(1e-4, Math.min(most, (width - 2 * margin) / (right - left || 1), (height - 3 * margin) / (bottom - top || 1)));
    this.#move((width - this.scale * (left + right)) / 2, (height + margin / 2 - this.scale * (top + bottom)) / 2);
  }

  zoom(factor, pointer) {
    const box = this.#element.getBoundingClientRect();
    const [x, y] = pointer ? [pointer.clientX - box.left, pointer.clientY - box.top] : [box.width / 2, box.height / 2];
    const least = Math.min(0.3, box.width / 3 / Math.max(this.#size.width, this.#size.height));
    const by = Math.max(least, Math.min(mostScale, this.scale * factor)) / this.scale;
    this.scale *= by;
    this.#move(x - (x - this.x) * by, y - (y - this.y) * by);
  }

  #move(x, y) {
    [this.x, this.y, this.#isFitted] = [x, y, false];
    this.#apply(this);
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    const other = [...this.#pointers.values()].find(pointer => pointer !== before);
    this.#pointers.set(event.pointerId, event);
    this.#travel += apart(event, before);
    if (other) this.zoom(apart(event, other) / (apart(before, other) || 1), other);
    else if (this.wasDragged) this.#move(this.x + event.clientX - before.clientX, this.y + event.clientY - before.clientY);
  }

  #press(event) {
    const pan = (x, y) => () => this.#move(this.x + 60 * x, this.y + 60 * y);
    const zoomIn = () => this.zoom(1.4);
    const action = { ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1), '+': zoomIn, '=': zoomIn, '-': () => this.zoom(1 / 1.4), 0: () => this.fit() }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }
}
