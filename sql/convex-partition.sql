-- Cuts free space into convex cells: each reflex corner shoots a permanent ray along its bisector, which stops
-- at a wall or at an earlier ray.
.mode column

CREATE VIRTUAL TABLE plan USING geodesic(free=inside);
INSERT INTO plan(geom) VALUES
  ('POLYGON((0 0,30 0,30 12,18 12,18 20,0 20,0 0),(5 6,11 5,9 12,5 6))'),
  ('LINESTRING(20 3,25 7)');

-- Any order gives convex cells; this one goes from west to east. Where the free space is unbounded, add a frame
-- first: OR IGNORE then skips the frame's outer corners, whose rays have no end.
INSERT OR IGNORE INTO plan(x1, y1, dx, dy)
SELECT c.x, c.y, c.dx, c.dy FROM geodesic_corners('plan') c ORDER BY c.x, c.y;

SELECT count(*) AS cells, round(sum(area), 3) AS area, (SELECT count(*) FROM geodesic_corners('plan')) AS corners_left
FROM geodesic_faces('plan')
WHERE free;
