// Reads a GeoJSON file. The extension checks each geometry, so this looks only for names and the extent.
import {messageOf} from '../protocol';
import {findNameKey, type Contents} from './contents';

/** Any member may be missing, or of another type. */
interface Member {
  type?: unknown;
  features?: unknown;
  geometry?: Member | null;
  geometries?: unknown;
  coordinates?: unknown;
  properties?: Record<string, unknown> | null;
  crs?: Member | null;
}

function parse(text: string): Member {
  let document: Member | null;
  try {
    document = JSON.parse(text) as Member | null;
  } catch (error) {
    throw new Error(`expected GeoJSON or a GeoPackage (${messageOf(error)})`, {cause: error});
  }
  if (typeof document?.type !== 'string') throw new Error('expected GeoJSON, got JSON with no "type"');
  return document;
}

function* positions(value: unknown): Generator<[number, number]> {
  if (Array.isArray(value)) {
    if (typeof value[0] === 'number') yield value as [number, number];
    else for (const item of value) yield* positions(item);
  } else if (value && typeof value === 'object') {
    const {coordinates, geometries} = value as Member;
    yield* positions(coordinates ?? geometries);
  }
}

function nameOf(properties: Record<string, unknown>): string | null {
  const name = properties[findNameKey(Object.keys(properties)) ?? 'name'];
  return typeof name === 'string' || typeof name === 'number' ? String(name) : null;
}

export function readGeoJson(text: string): Contents {
  const document = parse(text);
  const members = Array.isArray(document.features) ? (document.features as (Member | null)[]) : [document];
  const features: Contents['features'] = [];
  const places: Contents['places'] = [];
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const member of members) {
    const geometry = member?.type === 'Feature' ? member.geometry : member;
    const name = nameOf(member?.properties ?? {});
    features.push([name, geometry ? JSON.stringify(geometry) : null]);
    for (const [x, y] of positions(geometry)) {
      [west, east] = [Math.min(west, x), Math.max(east, x)];
      [south, north] = [Math.min(south, y), Math.max(north, y)];
      if (geometry?.type === 'Point') places.push([name, x, y]);
    }
  }
  const system = document.crs?.properties?.name;
  const mayBeDegrees = typeof system !== 'string' || /CRS84|:4\d{3}$/.test(system); // EPSG's geographic codes
  const fitsGlobe = Math.max(-west, east) < 360.001 && Math.max(-south, north) < 90.001;
  return {
    features,
    places,
    inDegrees: mayBeDegrees && fitsGlobe,
    size: Math.hypot(east - west, north - south),
    layers: [],
  };
}
