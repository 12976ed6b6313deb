import { clamp, html } from '../shared/dom';

export const ZOOM_STEP = 1.25;
const LARGEST_ZOOM = 4;
const LARGEST_FIT = 1.15;
const SMALLEST_ZOOM = 0.02;
const MARGIN = 12;
const KEY_STEP = 60;
/** A press that moves less than this is a click. */
const DRAG_PIXELS = 4;

/** A window on a picture, which pans and zooms by mouse and keys. */
export class Stage {
  readonly element = html('div', {
    class: 'stage',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Relationship graph. Arrow keys pan, plus and minus zoom, 0 fits, Tab goes to the tables.',
  });
  private picture?: SVGSVGElement;
  private view = { x: 0, y: 0, zoom: 1 };
  /** Until the user moves it, the picture follows the window's size. */
  private isFitted = true;

  /** On a page that scrolls, the wheel zooms only with Ctrl. */
  constructor(wheelNeedsControl: boolean) {
    const { element } = this;
    new ResizeObserver(() => this.isFitted && this.fit()).observe(element);
    element.addEventListener('pointerdown', (event) => this.drag(event));
    element.addEventListener('keydown', (event) => this.onKey(event));
    element.addEventListener('focusin', ({ target }) => this.bringIntoView(target as Element));
    element.addEventListener('wheel', (event) => {
      if (wheelNeedsControl && !event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const { left, top } = element.getBoundingClientRect();
      this.zoomBy(ZOOM_STEP ** clamp(-event.deltaY / 100, -1, 1), event.clientX - left, event.clientY - top);
    });
  }

  show(picture: SVGSVGElement | undefined, keepsView: boolean): void {
    this.picture = picture;
    this.element.replaceChildren(...(picture ? [picture] : []));
    if (keepsView && !this.isFitted) this.panBy(0, 0);
    else this.fit();
  }

  fit(): void {
    if (!this.picture) return;
    const { clientWidth, clientHeight } = this.element;
    const [width, height] = [this.picture.width.baseVal.value, this.picture.height.baseVal.value];
    const fitting = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
    const zoom = clamp(fitting, SMALLEST_ZOOM, LARGEST_FIT);
    this.moveTo((clientWidth - width * zoom) / 2, (clientHeight - height * zoom) / 2, zoom);
    this.isFitted = true;
  }

  zoomBy(
    factor: number,
    aroundX = this.element.clientWidth / 2,
    aroundY = this.element.clientHeight / 2,
  ): void {
    const { x, y, zoom } = this.view;
    const ratio = clamp(zoom * factor, SMALLEST_ZOOM, LARGEST_ZOOM) / zoom;
    this.moveTo(aroundX - (aroundX - x) * ratio, aroundY - (aroundY - y) * ratio, zoom * ratio);
  }

  private panBy(x: number, y: number): void {
    this.moveTo(this.view.x + x, this.view.y + y, this.view.zoom);
  }

  private moveTo(x: number, y: number, zoom: number): void {
    this.view = { x, y, zoom };
    this.isFitted = false;
    this.picture?.style.setProperty('transform', `translate(${x}px, ${y}px) scale(${zoom})`);
  }

  /** Capturing the pointer also keeps the click that ends a drag from the table under it. */
  private drag(start: PointerEvent): void {
    if (start.button !== 0) return;
    const { element, view } = this;
    const ended = new AbortController();
    const { signal } = ended;
    const follow = ({ clientX, clientY, pointerId }: PointerEvent): void => {
      const [x, y] = [clientX - start.clientX, clientY - start.clientY];
      if (Math.hypot(x, y) < DRAG_PIXELS && !element.hasPointerCapture(pointerId)) return;
      element.setPointerCapture(pointerId);
      this.moveTo(view.x + x, view.y + y, view.zoom);
    };
    window.addEventListener('pointermove', follow, { signal });
    for (const type of ['pointerup', 'pointercancel'])
      window.addEventListener(type, () => ended.abort(), { signal });
  }

  private onKey(event: KeyboardEvent): void {
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => this.panBy(KEY_STEP, 0),
      ArrowRight: () => this.panBy(-KEY_STEP, 0),
      ArrowUp: () => this.panBy(0, KEY_STEP),
      ArrowDown: () => this.panBy(0, -KEY_STEP),
      '+': () => this.zoomBy(ZOOM_STEP),
      '=': () => this.zoomBy(ZOOM_STEP),
      '-': () => this.zoomBy(1 / ZOOM_STEP),
      '0': () => this.fit(),
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  private bringIntoView(box: Element): void {
    if (box === this.element || !box.matches(':focus-visible')) return;
    const [inner, outer] = [box, this.element].map((element) => element.getBoundingClientRect());
    this.panBy(
      Math.max(0, outer.left - inner.left) + Math.min(0, outer.right - inner.right),
      Math.max(0, outer.top - inner.top) + Math.min(0, outer.bottom - inner.bottom),
    );
  }
}
