// The SQL that the page writes. Only numbers go into it.
import type {Value} from 'sqlite-geodesic-wasm';
import type {Point} from './protocol';

export type Mode = 'route' | 'fan' | 'view' | 'reach';

/** How lengths are shown: `size` is in the map's own unit. */
export interface Unit {
  name: string;
  size: number;
}

export interface Question {
  a: Point;
  b: Point;
  range: number;
  unit: Unit;
}

export interface Query {
  sql: string;
  headline(rows: Value[][]): string;
}

const RAYS = 180;

function withUnit(length: number, {name}: Unit): string {
  const digits = length < 1000 ? {maximumSignificantDigits: 4} : {maximumFractionDigits: 0};
  return `${length.toLocaleString('en', digits)} ${name}`;
}

const inUnit = (length: string, {name, size}: Unit) =>
  `${length}${size === 1 ? '' : ` / ${size}`} AS ${name}`;

function route({a, b, unit}: Question): Query {
  return {
    sql: `SELECT ${inUnit("geodesic_distance('map', a, b)", unit)},
       geodesic_explain('map', a, b) AS status,
       geodesic_path('map', a, b) AS geom
FROM (SELECT 'POINT(${a.join(' ')})' AS a,
             'POINT(${b.join(' ')})' AS b);`,
    headline: ([row]) => {
      const [length, status] = row ?? [];
      if (typeof length === 'number') return withUnit(length, unit);
      return `No route: ${String(status).replace(/\bp\b/g, 'A').replace(/\bq\b/g, 'B')}.`;
    },
  };
}

function fan({a, range, unit}: Question): Query {
  return {
    sql: `SELECT bearing, ${inUnit('distance', unit)},
  format('LINESTRING(${a.join(' ')},%s %s)',
         x, y) AS geom
FROM ray_fan('map', ${a.join(', ')}, ${RAYS}, ${range});`,
    headline: (rows) =>
      `${withUnit(rows.reduce((sum, [, length]) => sum + Number(length), 0) / RAYS, unit)} on average`,
  };
}

function area(name: string, verb: string, {a, range, unit}: Question): Query {
  return {
    sql: `SELECT ${name}(\n  'map', ${a.join(', ')}, ${range}) AS geom;`,
    headline: ([row]) =>
      row?.[0] ? `${verb} ${withUnit(range / unit.size, unit)}` : 'A is not on free ground.',
  };
}

export const QUERIES: Record<Mode, (question: Question) => Query> = {
  route,
  fan,
  view: (question) => area('geodesic_visibility', 'In sight to', question),
  reach: (question) => area('geodesic_reach', 'Within', question),
};

export function insertLine(points: Point[], open: boolean): string {
  const line = `LINESTRING(${points.map((point) => point.join(' ')).join(', ')})`;
  return `INSERT INTO features(kind, geom)\nVALUES ('${open ? 'open' : 'closed'}', '${line}');`;
}

export function toggleLine(id: number): string {
  return `UPDATE features\nSET kind = iif(kind = 'open', 'closed', 'open')\nWHERE id = ${id};`;
}

export function deleteLine(id: number): string {
  return `DELETE FROM features WHERE id = ${id};`;
}

/** One row of x, y: the free point nearest to `point`, from which `goal` can be reached if that is given. */
export function nearestFree(point: Point, goal?: Point): string {
  return `SELECT x, y FROM geodesic_snap('map', ${[...point, ...(goal ?? [])].join(', ')})`;
}
