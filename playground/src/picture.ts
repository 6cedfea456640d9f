// Draws the map on a canvas, and over it in SVG what changes often or can be clicked.
import {geoGraticule10, type GeoPermissibleObjects} from 'd3-geo';
import {Globe, Plane, type Camera} from './camera';
import {canvas, ENDS, html, stage, svg, type End} from './elements';
import {followDegrees, isArea, parseWkt, windForGlobe, type Shape} from './geometry';
import type {Ground, Mark, Point, Scene} from './protocol';

const COLOURS = {
  sphere: {free: '#a5d0ec', blocked: '#f6f0df', wall: '#1b2a38', grid: '#ffffff55'},
  plane: {free: '#fbf9f3', blocked: '#c5d0da', wall: '#1b2a38'},
};
const MOST_LABELS = 40;
const GRATICULE = geoGraticule10();

function createSvg(name: string, className = ''): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  element.setAttribute('class', className);
  return element;
}

const collect = (geometries: Shape[]) => ({type: 'GeometryCollection' as const, geometries});

export class Picture {
  readonly camera: Camera;
  readonly ends: Partial<Record<End, Point>> = {};
  private faces: Shape[] = [];
  private walls: Ground['walls'] = [];
  private marks: {line: Shape; element: SVGElement}[] = [];
  private answer: Shape[] = [];
  private stroke: Point[] = [];
  private groundIsStale = true;
  private frame = 0;

  constructor(
    readonly scene: Scene,
    ground: Ground,
  ) {
    this.setGround(ground);
    const corners = this.faces.flatMap((face) => face.coordinates.flat(face.type === 'Polygon' ? 1 : 2));
    const points = (corners as Point[]).concat(this.walls.flat());
    this.camera = scene.surface === 'sphere' ? new Globe(points) : new Plane(points);
    this.moved();
  }

  setGround({faces, walls, marks}: Ground): void {
    this.faces = this.shapesOf(faces);
    this.walls = walls;
    this.marks = marks.flatMap((mark) => this.createMark(mark) ?? []);
    this.groundIsStale = true;
    this.redraw();
  }

  /** Draws those of the values that are WKT. */
  setAnswer(values: unknown[]): void {
    this.answer = this.shapesOf(values);
    this.redraw();
  }

  /** The line that is being drawn. */
  setStroke(points: Point[]): void {
    this.stroke = points;
    this.redraw();
  }

  /** To be called after the camera moves, or the stage changes size. */
  moved(): void {
    this.camera.resize(stage.clientWidth, stage.clientHeight);
    this.groundIsStale = true;
    this.redraw();
  }

  shows(point: Point): boolean {
    const [x, y] = this.camera.toPixel(point) ?? [-1, -1];
    return x >= 0 && y >= 0 && x <= stage.clientWidth && y <= stage.clientHeight;
  }

  redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.groundIsStale) {
        this.drawGround();
        svg('marks').replaceChildren(...this.marks.map(({element}) => element));
      }
      this.groundIsStale = false;
      this.drawOverlay();
    });
  }

  private shapesOf(values: unknown[]): Shape[] {
    const shapes = values.flatMap((value) => parseWkt(value) ?? []);
    return this.scene.surface === 'sphere' ? shapes.map(windForGlobe) : shapes;
  }

  private createMark({id, name, open, geom}: Mark) {
    const line = parseWkt(geom);
    if (line?.type !== 'LineString') return;
    if (this.scene.surface === 'sphere') line.coordinates = followDegrees(line.coordinates);
    const element = createSvg('g', open ? 'open' : 'closed');
    const title = createSvg('title');
    title.textContent = `${name ?? `Row ${id}`}: ${open ? 'open' : 'closed'}`;
    element.dataset.id = String(id);
    element.append(title, createSvg('path'), createSvg('path', 'target'));
    return {line, element};
  }

  private drawGround(): void {
    const context = canvas.getContext('2d');
    if (!context) return;
    canvas.width = stage.clientWidth * devicePixelRatio;
    canvas.height = stage.clientHeight * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineCap = context.lineJoin = 'round';
    const path = this.camera.path().context(context);
    const paint = (object: GeoPermissibleObjects, fill?: string, stroke?: string, width = 1) => {
      context.beginPath();
      path(object);
      Object.assign(context, {fillStyle: fill, strokeStyle: stroke, lineWidth: width});
      if (fill) context.fill('evenodd');
      if (stroke) context.stroke();
    };

    const {surface, free, places} = this.scene;
    const colours = COLOURS[surface];
    const [around, within] =
      free === 'inside' ? [colours.blocked, colours.free] : [colours.free, colours.blocked];
    if (surface === 'sphere') {
      paint({type: 'Sphere'}, around);
      paint(GRATICULE, undefined, COLOURS.sphere.grid);
      paint(collect(this.faces), within); // an outline would show where faces are cut at 180 degrees
    } else {
      context.fillStyle = around;
      context.fillRect(0, 0, stage.clientWidth, stage.clientHeight);
      paint(collect(this.faces), within, colours.wall, 1.5);
    }
    paint({type: 'MultiLineString', coordinates: this.walls}, undefined, colours.wall, 1.5);

    const labelled = places.length <= MOST_LABELS;
    path.pointRadius(labelled ? 2.5 : 1.2);
    paint({type: 'MultiPoint', coordinates: places.map(({point}) => point)}, '#5d6d7c');
    context.font = '13px system-ui, sans-serif';
    context.textAlign = 'center';
    for (const {name, point} of labelled ? places : []) {
      const pixel = this.camera.toPixel(point);
      if (pixel) context.fillText(name, pixel[0], pixel[1] - 18, 200);
    }
  }

  private drawOverlay(): void {
    const path = this.camera.path().pointRadius(2);
    const trace = (element: Element, object: GeoPermissibleObjects) =>
      element.setAttribute('d', path(object) ?? '');
    const lines = this.answer.filter((shape) => !isArea(shape));
    trace(svg('areas'), collect(this.answer.filter(isArea)));
    trace(svg('lines'), collect(lines));
    svg('lines').classList.toggle('many', lines.length > 10);
    trace(svg('stroke'), {type: 'LineString', coordinates: this.stroke});
    for (const {line, element} of this.marks)
      element.querySelectorAll('path').forEach((each) => trace(each, line));

    for (const end of ENDS) {
      const handle = html(`end-${end}`);
      const pixel = this.ends[end] && this.camera.toPixel(this.ends[end]);
      handle.hidden = !pixel;
      if (pixel) Object.assign(handle.style, {left: `${pixel[0]}px`, top: `${pixel[1]}px`});
    }
  }
}
