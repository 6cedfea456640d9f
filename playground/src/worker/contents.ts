// What a file is read into. Names come from anyone, so they reach SQL only as bound values.
import type {Value} from 'sqlite-geodesic-wasm';

export interface Contents {
  features: [name: Value, geom: Value][];
  places: [name: Value, x: Value, y: Value][];
  inDegrees: boolean;
  /** The diagonal of the bounding box, or 0 if it is not known. */
  size: number;
  layers: string[];
  layer?: string;
}

/** Of a feature's properties or a table's columns, the one that holds its name. */
export function findNameKey(keys: string[]): string | undefined {
  return keys.find((key) => /^name$/i.test(key)) ?? keys.find((key) => /name|title|label/i.test(key));
}
