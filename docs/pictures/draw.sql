-- Draws the pictures of the manual into the current folder. From this one:
--   sqlite3 :memory: '.load ../../build/geodesic' '.read draw.sql'
CREATE VIRTUAL TABLE hall USING geodesic(free=inside);
INSERT INTO hall(id, geom) VALUES
  (1, 'POLYGON((0 0,24 0,24 12,0 12,0 0),(5 4,9 4,9 8,5 8,5 4))'),
  (2, 'LINESTRING(14 12,14 4)'),
  (3, 'LINESTRING(18 3,21 7)');

-- What is drawn on each picture. A colour of 0 is red, 1 blue, 2 green and 3 orange.
CREATE TABLE figure(picture, geom, colour);

INSERT INTO figure VALUES
  ('path', geodesic_path('hall', 2, 7, 17, 8), 0),
  ('path', 'MULTIPOINT(2 7,17 8)', 1);

INSERT INTO figure VALUES ('trace', 'GEOMETRYCOLLECTION(LINESTRING(2 5,22 5),MULTIPOINT(2 5,22 5))', 1);
INSERT INTO figure SELECT 'trace', format('POINT(%f %f)', x, y), 0 FROM ray_trace('hall', 2, 5, 1, 0, 20);

INSERT INTO figure
SELECT 'fan', format('LINESTRING(11 6,%f %f)', x, y), iif(id, 0, 1) FROM ray_fan('hall', 11, 6, 36, 7);
INSERT INTO figure VALUES ('fan', 'POINT(11 6)', 'black');

INSERT INTO figure
SELECT 'route', format('LINESTRING(%f %f,%f %f)', lag(x) OVER along, lag(y) OVER along, x, y), leg
FROM geodesic_route('hall', 'MULTIPOINT(2 10,7 2,12 10,22 4)') WINDOW along AS (ORDER BY seq) LIMIT -1 OFFSET 1;
INSERT INTO figure VALUES ('route', 'MULTIPOINT(2 10,7 2,12 10,22 4)', 'black');

WITH desk(x, y, colour) AS (VALUES (2, 7, 0), (11.5, 10, 1)), door(x, y) AS (VALUES (7, 1), (17, 10), (22.5, 4))
INSERT INTO figure SELECT 'matrix', geodesic_path('hall', desk.x, desk.y, door.x, door.y), colour FROM desk, door
UNION ALL SELECT 'matrix', format('POINT(%f %f)', x, y), colour FROM desk
UNION ALL SELECT 'matrix', format('POINT(%f %f)', x, y), 'black' FROM door;

CREATE VIRTUAL TABLE tap USING geodesic_sites(map=hall);
INSERT INTO tap(id, x, y) VALUES (1, 15, 10), (2, 3, 10), (3, 12, 2);
INSERT INTO figure
SELECT 'nearest', format('GEOMETRYCOLLECTION(%s,POINT(%f %f))', geodesic_path('hall', 12, 10, x, y), x, y),
       iif(id = geodesic_nearest('tap', 12, 10), 0, 1)
FROM geodesic_nearest('tap', 12, 10, -1);
INSERT INTO figure VALUES ('nearest', 'POINT(12 10)', 'black');

INSERT INTO figure VALUES ('reach', geodesic_reach('hall', 11, 7, 9), 1), ('reach', 'POINT(11 7)', 1);

INSERT INTO figure SELECT 'catchments', geom, id FROM geodesic_catchments('tap');
INSERT INTO figure SELECT 'catchments', geom, id FROM tap;

CREATE TABLE fix(x, y);
INSERT INTO fix VALUES (8, 6), (6.5, 4.8), (26, 13.5), (12, -1.5), (-2, 7);
INSERT INTO figure SELECT 'snap', format('POINT(%f %f)', x, y), 1 FROM fix;
INSERT INTO figure SELECT 'snap', geodesic_snap('hall', x, y), 0 FROM fix;
INSERT INTO figure SELECT 'snap', format('LINESTRING(%f %f,%f %f)', fix.x, fix.y, free.x, free.y), 1
FROM fix, geodesic_snap('hall', fix.x, fix.y) AS free;

INSERT INTO figure VALUES
  ('visibility', geodesic_visibility('hall', 11, 9.5), 3), ('visibility', 'POINT(11 9.5)', 3),
  ('visibility', geodesic_visibility('hall', 19, 8, 4.5), 1), ('visibility', 'POINT(19 8)', 1);

INSERT INTO figure VALUES
  ('sector', geodesic_visibility('hall', 0, 0, 9e999, 55, 50), 3), ('sector', 'POINT(0 0)', 3),
  ('sector', geodesic_visibility('hall', 14, 8, 8, 100, 120), 1), ('sector', 'POINT(14 8)', 1);

SELECT 'detail.svg', writefile('detail.svg', geodesic_svg('hall', geom, colour, 'LINESTRING(7 2,19 8.5)') || char(10))
FROM figure WHERE picture = 'path';

-- A cut runs on from both ends of its fragment until it meets an earlier cut. So the cuts are replayed in
-- order on a map of their own, which starts as the hall's outline.
CREATE VIRTUAL TABLE cells USING geodesic(free=inside);
INSERT INTO cells(geom) VALUES ('POLYGON((0 0,24 0,24 12,0 12,0 0))');
INSERT OR IGNORE INTO cells(x1, y1, dx, dy)
SELECT (x1 + x2) / 2, (y1 + y2) / 2, way * (x2 - x1), way * (y2 - y1)
FROM geodesic_bsp('hall', 1), (SELECT 1 AS way UNION SELECT -1) ORDER BY seq;
INSERT INTO figure SELECT 'bsp', geom, face FROM geodesic_faces('cells');

CREATE VIRTUAL TABLE rooms USING geodesic(free=inside);
INSERT INTO rooms(id, geom) SELECT id, geom FROM hall;
INSERT INTO figure SELECT 'convex', format('POINT(%f %f)', x, y), 0 FROM geodesic_corners('rooms');
INSERT OR IGNORE INTO rooms(x1, y1, dx, dy) SELECT x, y, dx, dy FROM geodesic_corners('rooms') ORDER BY x, y;
INSERT INTO figure SELECT 'convex', geom, face FROM geodesic_faces('rooms') WHERE free;
INSERT INTO figure SELECT 'convex', geom, 0 FROM rooms WHERE id > 3;

SELECT picture || '.svg', writefile(picture || '.svg', geodesic_svg('hall', geom, colour) || char(10))
FROM figure GROUP BY picture;

-- The structure is shown on a lake with three twisted arms.
DELETE FROM figure;
CREATE TABLE shore AS
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 95),
  arms(i, radius) AS (SELECT i, 9.5 + 4.5 * cos(i * pi() / 16) FROM n),
  polar(i, radius, angle) AS (SELECT i, radius, i * pi() / 48 + 0.014 * pow(radius - 5, 2) FROM arms)
SELECT i, format('%.2f %.2f', 1.6 * radius * cos(angle), radius * sin(angle)) AS xy FROM polar;
CREATE VIRTUAL TABLE lake USING geodesic(free=inside, format=geojson);
INSERT INTO lake(geom) SELECT 'POLYGON((' || group_concat(xy) || '))' FROM shore;

-- The paths between the arms' tips enclose one face.
CREATE VIRTUAL TABLE paths USING geodesic;
INSERT INTO paths(geom)
SELECT geodesic_path('lake', 'POINT(' || a.xy || ')', 'POINT(' || b.xy || ')')
FROM shore AS a, shore AS b WHERE a.i % 32 = 0 AND b.i = (a.i + 32) % 96;
INSERT INTO figure SELECT 'triangle', geom, 3 FROM geodesic_faces('paths');
INSERT INTO figure SELECT 'triangle', geom, 0 FROM paths;
INSERT INTO figure SELECT 'triangle', 'POINT(' || xy || ')', 1 FROM shore WHERE i % 32 = 0;

-- A ring may start at any apex, so a deltoid is known by its sorted points.
CREATE VIEW deltoid AS
SELECT depth, geom, (SELECT group_concat(value) FROM (SELECT DISTINCT value FROM json_each(geom, '$.coordinates[0]')
                                                      ORDER BY value)) AS points
FROM geodesic_triangles('lake') WHERE face > 0;
CREATE TABLE built AS SELECT * FROM deltoid;
INSERT INTO figure SELECT 'deltoids', geom, depth FROM built;

-- A map of the deltoids themselves tells which ones a ray crosses.
CREATE VIRTUAL TABLE pieces USING geodesic;
INSERT INTO pieces(id, geom) SELECT rowid, geom FROM built;
INSERT INTO figure
SELECT 'walk', geom, iif(id IN (SELECT geodesic_locate('pieces', x - 1e-3, y + 5e-5)
                                FROM ray_trace('pieces', -17, 3.5, 20, -1, ray_distance('lake', -17, 3.5, 20, -1))),
                         3, 'silver') AS colour
FROM pieces ORDER BY colour DESC;
INSERT INTO figure SELECT 'walk', format('GEOMETRYCOLLECTION(LINESTRING(-17 3.5,%f %f),POINT(-17 3.5))', x, y), 0
FROM ray_shoot('lake', -17, 3.5, 20, -1);

SELECT picture || '.svg', writefile(picture || '.svg', geodesic_svg('lake', geom, colour) || char(10))
FROM figure GROUP BY picture;

INSERT INTO lake(id, x1, y1, x2, y2) VALUES (2, 13, 1, 14, 4);
SELECT 'edit.svg', writefile('edit.svg', geodesic_svg('lake', geom, colour) || char(10))
FROM (SELECT geom, iif(points IN (SELECT points FROM built), 'silver', 2) AS colour FROM deltoid
      UNION ALL SELECT geom, 0 FROM lake WHERE id = 2);

-- Ground. A lake comes as four tiles, and a river overlaps it.
CREATE TABLE water(id INTEGER PRIMARY KEY, geom);
INSERT INTO water(geom) VALUES
  ('POLYGON((1 6,2 2,5 0.5,8 1,8 4,6.5 4.5,6 6))'), ('POLYGON((8 1,13 0,16 3,15.5 6,10 6,9.5 4.5,8 4))'),
  ('POLYGON((1 6,6 6,6.5 8,8 8.5,8 12,3 11,0 8))'), ('POLYGON((10 6,15.5 6,15 10,12 12,8 12,8 8.5,9.5 7.5))'),
  ('POLYGON((13 8.5,13 7,18 6.5,20 3,24 2,24 3.5,21 4.3,19 8))');
CREATE VIRTUAL TABLE apart USING geodesic(content=water, free=inside);
CREATE VIRTUAL TABLE dissolved USING geodesic(content=water, free=inside, dissolve=1);
SELECT column1 || '.svg', writefile(column1 || '.svg', geodesic_svg(column1, geom, colour) || char(10))
FROM (SELECT column1, geodesic_path(column1, 3, 5, 23, 3) AS geom, 0 AS colour FROM (VALUES ('apart'), ('dissolved'))
      UNION ALL SELECT column1, 'MULTIPOINT(3 5,23 3)', 1 FROM (VALUES ('apart'), ('dissolved')))
GROUP BY column1;

-- Three rooms with two doors, a passage, and a closed area. The grid is coarse, so that the passage's width shows.
CREATE VIRTUAL TABLE house USING geodesic(free=inside, role=kind, grid=0.02);
INSERT INTO house(geom, kind) VALUES
  ('POLYGON((0 0,7 0,7 12,0 12))', NULL), ('POLYGON((7 0,16 0,16 12,7 12))', NULL), ('POLYGON((19 0,24 0,24 12,19 12))', NULL),
  ('LINESTRING(7 8.5,7 10.5)', 'open'), ('LINESTRING(7 1.5,7 3.5)', 'closed'), ('LINESTRING(16 9,19 9)', 'open'),
  ('POLYGON((10 6.5,13 6.5,13 12,10 12))', 'closed');
SELECT 'roles.svg', writefile('roles.svg', geodesic_svg('house', geom, colour) || char(10))
FROM (SELECT geom, iif(kind = 'open', 2, 3) AS colour FROM house WHERE kind NOT NULL
      UNION ALL SELECT geodesic_path('house', 2, 2.5, 22, 2.5), 0 UNION ALL SELECT 'MULTIPOINT(2 2.5,22 2.5)', 1);

-- One port lies nearer to a pond than to the sea.
CREATE VIRTUAL TABLE harbour USING geodesic(free=inside, snap=4);
INSERT INTO harbour(geom) VALUES
  ('POLYGON((0 0,24 0,24 12,21 12,20 8,16 5.5,13.5 2.5,11 5,7 5.5,3 4.5,0 6))'), ('POLYGON((3 9,6 8.5,8 10,6.5 12,3.5 11.5))');
SELECT 'moved.svg', writefile('moved.svg', geodesic_svg('harbour', geom, colour) || char(10))
FROM (SELECT geodesic_path('harbour', 6.5, 7.6, 18.5, 10) AS geom, 0 AS colour
      UNION ALL SELECT 'MULTIPOINT(6.5 7.6,18.5 10)', 1
      UNION ALL SELECT format('LINESTRING(%f %f,%f %f)', iif(seq, 18.5, 6.5), iif(seq, 10, 7.6), x, y), 1
                FROM geodesic_path('harbour', 6.5, 7.6, 18.5, 10)
                WHERE seq = 0 OR distance = geodesic_distance('harbour', 6.5, 7.6, 18.5, 10));

-- Clearance. The strait between the two islands is shut, and the canal is not. The grid is coarse, so that it shows.
CREATE TABLE skerries(id INTEGER PRIMARY KEY, geom, kind);
INSERT INTO skerries(geom, kind) VALUES
  ('POLYGON((4 5.5,7 5,8 8,5.5 10,3.5 8.5))', NULL), ('POLYGON((4.5 0,8 -0.5,9 2,6.5 3.5,4 2.5))', NULL),
  ('POLYGON((15 -1,19 0,18 5,20 11,15.5 11.5,14.5 6))', NULL), ('LINESTRING(12.5 7.5,21 6.5)', 'open');
CREATE VIRTUAL TABLE shores USING geodesic(content=skerries, free=outside, role=kind, grid=0.02);
CREATE VIRTUAL TABLE sound USING geodesic(content=skerries, free=outside, role=kind, grid=0.02, clearance=1.2);
SELECT 'clearance.svg', writefile('clearance.svg', geodesic_svg('sound', geom, colour) || char(10))
FROM (SELECT geom, 'saddlebrown' AS colour FROM geodesic_faces('shores') WHERE NOT free
      UNION ALL SELECT geodesic_path('sound', 0, 6.5, 24, 5), 0 UNION ALL SELECT 'MULTIPOINT(0 6.5,24 5)', 1);
