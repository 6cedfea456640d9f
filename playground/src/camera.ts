// Between the map's coordinates and the picture's pixels, for a globe and for a plane.
import {geoCentroid, geoDistance, geoIdentity, geoOrthographic, geoPath, type GeoPath} from 'd3-geo';
import type {Point} from './protocol';

/** The share of the picture that the map fills at first. */
const FILL = 0.88;
const EARTH_RADIUS = 6371008.8;
const DEGREE = Math.PI / 180;

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

export abstract class Camera {
  /** The point in the middle of the picture. */
  centre: Point = [0, 0];
  /** The distance across the map, in the unit of its lengths. */
  abstract readonly span: number;
  protected size: Point = [1, 1];
  protected magnification = 1;

  abstract path(): GeoPath;
  /** Undefined on the far side of a globe. */
  abstract toPixel(point: Point): Point | undefined;
  /** Undefined beside a globe. */
  abstract toMap(pixel: Point): Point | undefined;
  /** Moves the map by so many pixels. */
  abstract pan(dx: number, dy: number): void;
  /** In the unit of the coordinates. */
  protected abstract pixelSize(): number;

  resize(width: number, height: number): void {
    this.size = [Math.max(width, 1), Math.max(height, 1)];
  }

  /** What is under `pixel` stays there. */
  zoom(factor: number, pixel = this.middle()): void {
    const anchor = this.toMap(pixel);
    this.magnification = clamp(this.magnification * factor, 0.1, 1e5);
    const moved = anchor && this.toPixel(anchor);
    if (moved) this.pan(pixel[0] - moved[0], pixel[1] - moved[1]);
  }

  /** To within a tenth of a pixel, so that the SQL is short. */
  round([x, y]: Point): Point {
    const digits = clamp(Math.ceil(-Math.log10(this.pixelSize() / 10)), 0, 12);
    return [Number(x.toFixed(digits)), Number(y.toFixed(digits))];
  }

  middle(): Point {
    return [this.size[0] / 2, this.size[1] / 2];
  }
}

export class Globe extends Camera {
  readonly span: number;
  /** From the centre to the furthest point, in radians. */
  private readonly reach: number;

  constructor(points: Point[]) {
    super();
    const [longitude, latitude] = geoCentroid({type: 'MultiPoint', coordinates: points});
    this.centre = [longitude || 0, latitude || 0];
    const furthest = points.reduce((most, point) => Math.max(most, geoDistance(point, this.centre)), 0);
    this.reach = clamp(furthest || Infinity, 1e-9, Math.PI / 2);
    this.span = 2 * this.reach * EARTH_RADIUS;
  }

  private radius(): number {
    return (this.magnification * FILL * Math.min(...this.middle())) / Math.sin(this.reach);
  }

  private projection() {
    const [longitude, latitude] = this.centre;
    return geoOrthographic().rotate([-longitude, -latitude]).scale(this.radius()).translate(this.middle());
  }

  protected pixelSize(): number {
    return 1 / this.radius() / DEGREE;
  }

  path(): GeoPath {
    const [width, height] = this.size;
    return geoPath(
      this.projection().clipExtent([
        [-20, -20],
        [width + 20, height + 20],
      ]),
    );
  }

  toPixel(point: Point): Point | undefined {
    return (geoDistance(point, this.centre) < Math.PI / 2 && this.projection()(point)) || undefined;
  }

  toMap(pixel: Point): Point | undefined {
    const [x, y] = this.middle();
    return (
      (Math.hypot(pixel[0] - x, pixel[1] - y) < this.radius() && this.projection().invert?.(pixel)) ||
      undefined
    );
  }

  pan(dx: number, dy: number): void {
    const [longitude, latitude] = this.centre;
    const parallel = Math.max(Math.cos(latitude * DEGREE), 0.3);
    this.centre = [
      longitude - (dx * this.pixelSize()) / parallel,
      clamp(latitude + dy * this.pixelSize(), -90, 90),
    ];
  }
}

export class Plane extends Camera {
  readonly span: number;
  private readonly extent: Point;

  constructor(points: Point[]) {
    super();
    const [[west, south], [east, north]] = geoPath().bounds({type: 'MultiPoint', coordinates: points});
    this.centre = [(west + east) / 2, (south + north) / 2];
    this.extent = [east - west, north - south];
    this.span = Math.hypot(...this.extent);
  }

  protected pixelSize(): number {
    return Math.max(this.extent[0] / this.size[0], this.extent[1] / this.size[1]) / FILL / this.magnification;
  }

  path(): GeoPath {
    return geoPath(
      geoIdentity()
        .reflectY(true)
        .scale(1 / this.pixelSize())
        .translate(this.toPixel([0, 0])),
    );
  }

  toPixel([x, y]: Point): Point {
    const [left, top] = this.middle();
    return [left + (x - this.centre[0]) / this.pixelSize(), top - (y - this.centre[1]) / this.pixelSize()];
  }

  toMap([x, y]: Point): Point {
    const [left, top] = this.middle();
    return [this.centre[0] + (x - left) * this.pixelSize(), this.centre[1] - (y - top) * this.pixelSize()];
  }

  pan(dx: number, dy: number): void {
    const [left, top] = this.middle();
    this.centre = this.toMap([left - dx, top - dy]);
  }
}
