// From the text that SQL returns to geometry that d3 can draw.
import {geoArea} from 'd3-geo';
import type {Geometry, Position} from 'geojson';
import type {Point} from './protocol';

const TYPES = ['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'] as const;

export type Shape = Extract<Geometry, {type: (typeof TYPES)[number]}>;

/** WKT with two coordinates, as the extension writes it. Anything else gives undefined. */
export function parseWkt(text: unknown): Shape | undefined {
  const [, name, body] =
    /^\s*([a-z]+)\s*(\([-+.,()\de\s]+)$/i.exec(typeof text === 'string' ? text : '') ?? [];
  const type = TYPES.find((each) => each.toUpperCase() === name?.toUpperCase());
  if (!type || !body) return;
  const json = body
    .replace(/([^\s,()]+)\s+([^\s,()]+)/g, (_, x: string, y: string) => `[${Number(x)},${Number(y)}]`)
    .replaceAll('(', '[')
    .replaceAll(')', ']');
  try {
    const list = JSON.parse(json) as unknown[];
    if (type === 'MultiPoint') return {type, coordinates: list.map((point) => [point].flat(2) as Position)};
    return {type, coordinates: type === 'Point' ? list[0] : list} as Shape;
  } catch {
    return;
  }
}

export function isArea(shape: Shape): shape is Extract<Shape, {type: 'Polygon' | 'MultiPolygon'}> {
  return shape.type.endsWith('Polygon');
}

function twiceSignedArea(ring: Position[]): number {
  const [x0, y0] = ring[0] as Point;
  return ring.slice(1).reduce((sum, next, index) => {
    const [[x1, y1], [x2, y2]] = [ring[index], next] as [Point, Point];
    return sum + (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  }, 0);
}

/**
 * On a globe d3 fills what lies to the right of a ring, so shells must run clockwise and holes the other way.
 * A sliver can still turn over when its edges are taken for arcs. It would cover the globe, and is left out.
 */
export function windForGlobe(shape: Shape): Shape {
  if (!isArea(shape)) return shape;
  const windRing = (ring: Position[], index: number) => {
    const area = twiceSignedArea(ring);
    const clockwise = area > 0 ? ring.toReversed() : ring;
    if (Math.abs(area) < 1 && geoArea({type: 'Polygon', coordinates: [clockwise]}) > 2 * Math.PI) return;
    return index === 0 ? clockwise : clockwise.toReversed();
  };
  const polygons = (shape.type === 'Polygon' ? [shape.coordinates] : shape.coordinates)
    .map((rings) => rings.map(windRing))
    .filter(([shell]) => shell);
  return {
    type: 'MultiPolygon',
    coordinates: polygons.map((rings) => rings.filter((ring) => ring !== undefined)),
  };
}

/** A row's segments are straight in degrees, and d3 draws arcs. A point at each degree hides that. */
export function followDegrees(line: Position[]): Position[] {
  return line.flatMap((point, index) => {
    const [[x1, y1], [x2, y2]] = [line[index - 1] ?? point, point] as [Point, Point];
    const [dx, dy] = [x2 - x1 - 360 * Math.round((x2 - x1) / 360), y2 - y1];
    const length = Math.ceil(Math.hypot(dx, dy)) || 1;
    return Array.from({length}, (_, step) => [
      x1 + (dx * (step + 1)) / length,
      y1 + (dy * (step + 1)) / length,
    ]);
  });
}
