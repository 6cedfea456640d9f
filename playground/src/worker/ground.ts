// The map as the extension lists it, so that the picture shows any format and follows any edit.
import type {Database} from 'sqlite-geodesic-wasm';
import type {Free, Ground} from '../protocol';

export function listGround(db: Database, free: Free): Ground {
  const faces = db.selectArrays("SELECT face, free, iif(free = ?, geom, NULL) FROM geodesic_faces('map')", [
    Number(free === 'inside'),
  ]);
  const walls = db.selectArrays(
    `WITH free AS (SELECT value FROM json_each(?))
     SELECT x1, y1, x2, y2 FROM geodesic_edges('map') WHERE +left_face IN free AND +right_face IN free`,
    [JSON.stringify(faces.filter(([, isFree]) => isFree).map(([face]) => face))],
  ) as [number, number, number, number][];
  const marks = db.selectArrays(
    `SELECT id, CAST(name AS TEXT), lower(kind) = 'open', geom
     FROM features WHERE lower(kind) IN ('open', 'closed')`,
  ) as [number, string | null, number, unknown][];
  return {
    faces: faces.map(([, , geom]) => geom).filter((geom) => typeof geom === 'string'),
    walls: walls.map(([x1, y1, x2, y2]) => [
      [x1, y1],
      [x2, y2],
    ]),
    marks: marks.map(([id, name, open, geom]) => ({id, name, open: open === 1, geom: String(geom)})),
  };
}
