// Pan and zoom, by mouse, wheel and touch.

/** A pointer that has moved fewer pixels than this has clicked, and not dragged. */
const CLICK_SLACK = 5;
/** Zooming in stops when a robot has this radius on the screen. */
const LARGEST_RADIUS = 300;

/** How much one unit of a wheel's movement zooms. */
function zoomRate(event) {
  if (event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL) return 0.05;
  // A pinch on a touchpad arrives as a wheel with Ctrl and small steps.
  return event.ctrlKey ? 0.01 : 0.002;
}

/** Shows the drawing's place p at the screen's p · zoom + (x, y). */
class Camera {
  x = 0;
  y = 0;
  zoom = 1;
  /** Whether the view is still the whole drawing, and so should follow the size of the window. */
  fitted = true;
  #pointers = new Map();
  #dragged = 0;

  constructor(surface, { onMove, onClick, onHover }) {
    Object.assign(this, { surface, onMove });
    const at = (event) => [event.offsetX, event.offsetY];
    surface.onpointerdown = (event) => {
      if (event.button !== 0) return;
      surface.setPointerCapture(event.pointerId);
      // A second finger begins a pinch, which never ends in a click.
      this.#dragged = this.#pointers.size ? Infinity : 0;
      this.#pointers.set(event.pointerId, at(event));
    };
    surface.onpointermove = (event) => {
      if (this.#pointers.has(event.pointerId)) this.#drag(event.pointerId, at(event));
      else onHover(this.toDrawing(at(event)));
    };
    surface.onpointerup = (event) => {
      const wasDown = this.#pointers.delete(event.pointerId);
      if (wasDown && this.#dragged < CLICK_SLACK) onClick(this.toDrawing(at(event)));
    };
    surface.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    surface.onwheel = (event) => {
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY * zoomRate(event)), at(event));
    };
  }

  toDrawing([x, y]) {
    return [(x - this.x) / this.zoom, (y - this.y) / this.zoom];
  }

  get #fittingZoom() {
    const { clientWidth: width, clientHeight: height } = this.surface;
    // The margins keep the drawing clear of the buttons and the ruler.
    return Math.max(0.01, Math.min((width - 24) / drawing.size[0], (height - 64) / drawing.size[1]));
  }

  fit() {
    this.zoom = this.#fittingZoom;
    this.x = (this.surface.clientWidth - drawing.size[0] * this.zoom) / 2;
    this.y = (this.surface.clientHeight - drawing.size[1] * this.zoom) / 2 + 8;
    this.fitted = true;
    this.onMove();
  }

  zoomBy(factor, [x, y] = [this.surface.clientWidth / 2, this.surface.clientHeight / 2]) {
    const least = this.#fittingZoom / 4;
    const most = Math.max(this.#fittingZoom * 8, LARGEST_RADIUS / drawing.radius);
    const zoom = Math.min(most, Math.max(least, this.zoom * factor));
    this.x = x - ((x - this.x) * zoom) / this.zoom;
    this.y = y - ((y - this.y) * zoom) / this.zoom;
    this.zoom = zoom;
    this.fitted = false;
    this.onMove();
  }

  /** One pointer pans; with two, the other is the fixed point of a pinch. */
  #drag(id, [x, y]) {
    const [lastX, lastY] = this.#pointers.get(id);
    const other = [...this.#pointers].find(([key]) => key !== id)?.[1];
    this.#pointers.set(id, [x, y]);
    this.#dragged += Math.hypot(x - lastX, y - lastY);
    this.x += (x - lastX) / this.#pointers.size;
    this.y += (y - lastY) / this.#pointers.size;
    if (!other) return this.zoomBy(1);
    const span = (fromX, fromY) => Math.max(1, Math.hypot(fromX - other[0], fromY - other[1]));
    this.zoomBy(span(x, y) / span(lastX, lastY), [(x + other[0]) / 2, (y + other[1]) / 2]);
  }
}

