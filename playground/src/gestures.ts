// Turns the pointer, the wheel and the arrow keys into moves of the camera, and into actions.
import {chosen, ENDS, html, stage, type End} from './elements';
import type {Picture} from './picture';
import type {Point} from './protocol';

export interface Actions {
  moveEnd(end: End, point: Point): void;
  addLine(points: Point[], open: boolean): void;
  toggleLine(id: number): void;
  eraseLine(id: number): void;
}

interface Drag {
  move(pixel: Point): void;
  finish?(pixel: Point): void;
}

// In pixels.
const CLICK_SLACK = 4;
const STROKE_SPACING = 16;
const KEY_STEP = 6;

const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const distance = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function pixelOf({clientX, clientY}: MouseEvent): Point {
  const {left, top} = stage.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

function pointAt({camera}: Picture, pixel: Point): Point | undefined {
  const point = camera.toMap(pixel);
  return point && camera.round(point);
}

function dragEnd(picture: Picture, end: End, actions: Actions): Drag {
  return {
    move(pixel) {
      const point = pointAt(picture, pixel);
      if (point) actions.moveEnd(end, point);
    },
  };
}

function dragMap(picture: Picture, start: Point, onClick: () => void): Drag {
  let last = start;
  return {
    move(pixel) {
      if (last === start && distance(pixel, start) < CLICK_SLACK) return;
      picture.camera.pan(pixel[0] - last[0], pixel[1] - last[1]);
      picture.moved();
      last = pixel;
    },
    finish() {
      if (last === start) onClick();
    },
  };
}

function drawLine(picture: Picture, start: Point, onLine: (points: Point[]) => void): Drag {
  const pixels = [start];
  const pointsTo = (pixel: Point) =>
    [...pixels, pixel].map((each) => pointAt(picture, each)).filter((point) => !!point);
  return {
    move(pixel) {
      picture.setStroke(pointsTo(pixel));
      if (distance(pixel, pixels.at(-1) ?? start) > STROKE_SPACING) pixels.push(pixel);
    },
    finish(pixel) {
      if (distance(pixel, pixels.at(-1) ?? start) < CLICK_SLACK) pixels.pop();
      const points = pointsTo(pixel);
      if (points.length > 1) onLine(points);
    },
  };
}

function startDrag(picture: Picture, event: PointerEvent, actions: Actions): Drag | undefined {
  const target = event.target as Element;
  const end = ENDS.find((each) => target === html(`end-${each}`));
  if (end) return dragEnd(picture, end, actions);
  if (!target.closest('svg')) return;
  const tool = chosen('tool');
  if (tool === 'barrier' || tool === 'canal') {
    return drawLine(picture, pixelOf(event), (points) => actions.addLine(points, tool === 'canal'));
  }
  const id = target.closest<SVGElement>('[data-id]')?.dataset.id;
  return dragMap(picture, pixelOf(event), () => {
    if (id) actions[tool === 'erase' ? 'eraseLine' : 'toggleLine'](Number(id));
  });
}

/** Replaces the listeners of any earlier picture. */
export function listenForGestures(picture: Picture, actions: Actions): void {
  let drag: Drag | undefined;
  stage.onpointerdown = (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    drag = startDrag(picture, event, actions);
    if (drag) stage.setPointerCapture(event.pointerId);
  };
  stage.onpointermove = (event) => {
    if (event.isPrimary) drag?.move(pixelOf(event));
  };
  stage.onpointerup = stage.onpointercancel = (event) => {
    if (!event.isPrimary) return;
    if (event.type === 'pointerup') drag?.finish?.(pixelOf(event));
    drag = undefined;
    picture.setStroke([]);
  };

  const zoom = (factor: number, pixel?: Point) => {
    picture.camera.zoom(factor, pixel);
    picture.moved();
  };
  stage.onwheel = (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / 400), pixelOf(event));
  };
  html('zoom-in').onclick = () => zoom(2);
  html('zoom-out').onclick = () => zoom(1 / 2);
  window.onresize = () => picture.moved();

  for (const end of ENDS) {
    html(`end-${end}`).onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      const pixel = picture.ends[end] && picture.camera.toPixel(picture.ends[end]);
      if (!arrow || !pixel) return;
      event.preventDefault();
      dragEnd(picture, end, actions).move([pixel[0] + KEY_STEP * arrow[0], pixel[1] + KEY_STEP * arrow[1]]);
    };
  }
}
