-- Queries and edits whose answers answers.test compares between platforms. It first fills the tables `aegean`,
-- `harbours`, `land` and `ports` from sql/data/.
--
-- A row '@ NAME TOLERANCE...' starts a case, and says how far the numbers in each column may differ; the last
-- tolerance serves the remaining columns. With 0 they must have the same bits. Only a case that involves a
-- sine has another: two steps of its grid, which on the sphere are 0.024 m or 2.2e-7 degrees. An area has that
-- times a bound on its perimeter.
--
-- SQLite's own reading of decimals varies, so fractions come from division, or as text for the extension.

CREATE TABLE n AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 400) SELECT i FROM n;

-- ---- Rounding to the grid

CREATE VIRTUAL TABLE odd USING geodesic(grid=0.007);
INSERT INTO odd(x1, y1, x2, y2)
SELECT (i * 14 + 7) / 2000.0, i * 70000000001 / 3.0, -(i * 14 + 7) / 2000.0, i * 70000000001 / 3.0 + 1 FROM n;
SELECT '@ halves-and-large-products 0';
SELECT geom FROM odd;

CREATE VIRTUAL TABLE tiny USING geodesic(grid=1e-40, format=geojson);
INSERT INTO tiny(geom) SELECT printf('LINESTRING(%d.12345678901234567890123e-30 0,0 %de-31)', i, i) FROM n LIMIT 40;
SELECT '@ extreme-numbers 0';
SELECT x1, y2, ray_shoot('tiny', 'POINT(1e-32 1e-33)', id, 3) FROM tiny;

-- ---- The plane

CREATE VIRTUAL TABLE sea USING geodesic(free=outside, role=kind, snap=5000, grid=0.001);
INSERT INTO sea(id, geom) SELECT CAST(id AS INTEGER), geom FROM aegean;
CREATE VIRTUAL TABLE quay USING geodesic_sites(map=sea);
INSERT INTO quay(id, x, y, value) SELECT rowid, CAST(x AS INTEGER), CAST(y AS INTEGER), rowid FROM harbours;
CREATE TABLE spot AS
SELECT i, 150000 + i * 7919 % 3001 * 1000 / 7.0 AS x, 3900000 + i * 104729 % 4001 * 1000 / 7.0 AS y,
       (i * 37 % 101 - 50) / 3.0 AS dx, (i * 53 % 103 - 51) / 7.0 + 1.0 / 64 AS dy FROM n;
CREATE VIEW few AS SELECT * FROM spot WHERE i <= 20;
CREATE VIEW crossings AS
SELECT geodesic_distance('sea', a.x, a.y, b.x, b.y), geodesic_path('sea', a.x, a.y, b.x, b.y),
       geodesic_visible('sea', a.x, a.y, b.x, b.y), geodesic_explain('sea', a.x, a.y, b.x, b.y)
FROM spot a, spot b WHERE a.i <= 100 AND b.i = a.i + 100 ORDER BY a.i;

SELECT '@ plane-rays 0';
SELECT ray_distance('sea', x, y, dx, dy), ray_shoot('sea', x, y, dx, dy) FROM spot;
SELECT t.* FROM few s, ray_trace('sea', s.x, s.y, s.dx, s.dy) t;
SELECT '@ plane-points 0';
SELECT geodesic_locate('sea', x, y), geodesic_snap('sea', x, y) FROM spot;
SELECT '@ plane-paths 0';
SELECT * FROM crossings;
SELECT geodesic_route('sea', 'LINESTRING(199282 4200237,331050 3916773,613782 4036830)');
SELECT '@ plane-sites 0';
SELECT t.* FROM few s, geodesic_nearest('quay', s.x, s.y, 3) t;
SELECT * FROM geodesic_matrix('quay', 'quay') ORDER BY source, target;
SELECT '@ plane-listings 0';
SELECT * FROM geodesic_edges('sea') LIMIT 500;
SELECT * FROM geodesic_faces('sea');
SELECT * FROM geodesic_triangles('sea') LIMIT 500;
SELECT * FROM geodesic_corners('sea') LIMIT 500;
SELECT * FROM geodesic_gaps('sea', 500);
SELECT * FROM geodesic_bsp('sea', 7) LIMIT 500;
SELECT geodesic_svg('sea', 'POINT(300000 4100000)', 1, 'LINESTRING(250000 4050000,350000 4150000)');
SELECT '@ plane-views-and-fans 0.002';
SELECT geodesic_visibility('sea', x, y, 60000), geodesic_visibility('sea', x, y, 60000, i * 17, 75) FROM few;
SELECT ray_fan('sea', x, y, 48, 100000) FROM few;
SELECT '@ plane-reach-and-catchments 4000 0.002';
SELECT 0, geodesic_reach('sea', x, y, 40000) FROM few WHERE i <= 5;
SELECT area, id, geom FROM geodesic_catchments('quay', 50000);

INSERT INTO sea(id, geom, kind) VALUES (1001, 'LINESTRING(140000 4215000,158000 4200000)', 'open');
INSERT INTO sea(id, geom) SELECT 2000 + i, printf('LINESTRING(%d %d,%d %d)', x, y, x + dx * 3000, y + dy * 5000)
FROM spot WHERE i > 380;
DELETE FROM sea WHERE id % 5 = 0;
SAVEPOINT undone;
DELETE FROM sea WHERE id % 7 = 0;
SELECT '@ plane-edits 0';
SELECT ray_distance('sea', x, y, dx, dy) FROM spot;
ROLLBACK TO undone;
RELEASE undone;
INSERT OR IGNORE INTO sea(x1, y1, dx, dy) SELECT x, y, dx, dy FROM few;
SELECT * FROM crossings;
SELECT '@ plane-prepared 0';
SELECT geodesic_prepare('sea');
SELECT * FROM crossings;
SELECT geodesic_check('sea'), geodesic_check('quay'), json_remove(geodesic_stats('sea'), '$.bytes', '$.steps');

CREATE VIRTUAL TABLE wide USING geodesic(free=outside, dissolve=1, clearance=800, grid=0.001);
INSERT INTO wide(geom) SELECT geom FROM aegean WHERE length(geom) < 1000;
SELECT '@ plane-clearance 0.002';
SELECT geodesic_path('wide', x, y, 331050, 3916773), ray_distance('wide', x, y, dx, dy) FROM few;

-- ---- The sphere

CREATE VIRTUAL TABLE earth USING geodesic(surface=sphere, free=outside, snap=50000, role=kind);
INSERT INTO earth(id, geom) SELECT CAST(id AS INTEGER), geom FROM land WHERE length(geom) > 500;
CREATE TABLE port AS SELECT rowid / 27 AS i, printf('POINT(%s %s)', lon, lat) AS p FROM ports WHERE rowid % 27 = 0;
CREATE VIRTUAL TABLE pier USING geodesic_sites(map=earth);
INSERT INTO pier(id, x, y) SELECT i, s.x, s.y FROM port, geodesic_snap('earth', port.p) s;
CREATE TABLE place AS
SELECT i, i * 7919 % 2520 / 7.0 - 180 AS x, i * 104729 % 1261 / 7.0 - 90 AS y, dx, dy FROM spot;
CREATE VIEW voyages AS
SELECT geodesic_distance('earth', a.p, b.p), geodesic_path('earth', a.p, b.p), geodesic_visible('earth', a.p, b.p)
FROM port a, port b WHERE a.i <= 20 AND b.i = a.i + 20 ORDER BY a.i;

SELECT '@ sphere-rays 0.024 2.2e-7';
SELECT ray_distance('earth', x, y, dx, dy), ray_shoot('earth', x, y, dx, dy) FROM place;
SELECT t.distance, t.x, t.y, t.id FROM place s, ray_trace('earth', s.x, s.y, s.dx, s.dy, 5000000) t WHERE i <= 20;
SELECT ray_fan('earth', x, y, 48, 2000000) FROM place WHERE i <= 20;
SELECT '@ sphere-points 2.2e-7';
SELECT geodesic_locate('earth', x, y), geodesic_snap('earth', x, y) FROM place;
SELECT '@ sphere-paths 0.024 2.2e-7';
SELECT * FROM voyages;
SELECT distance, x, y, leg FROM geodesic_route('earth', 'LINESTRING(140 34,-119 33,-70 -57,0 -40)');
SELECT '@ sphere-sites 0.024 2.2e-7';
SELECT t.distance, t.id FROM place s, geodesic_nearest('pier', s.x, s.y, 2) t WHERE i <= 20;
SELECT distance, source, target FROM geodesic_matrix('pier', 'pier', 3000000) ORDER BY source, target;
SELECT '@ sphere-views 2.2e-7';
SELECT geodesic_visibility('earth', x, y, 900000), geodesic_visibility('earth', x, y, 900000, i * 17, 75)
FROM place WHERE i <= 10;
SELECT '@ sphere-reach-and-catchments 1e5 2.2e-7';
SELECT 0, geodesic_reach('earth', x, y, 600000) FROM place WHERE i <= 5;
SELECT area, id, geom FROM geodesic_catchments('pier', 100000);
SELECT '@ sphere-faces 1e6 2.2e-7';
SELECT area, holes, free, geom FROM geodesic_faces('earth') WHERE area < 1000000000000 LIMIT 100;

INSERT INTO earth(id, geom, kind) VALUES
  (2001, 'LINESTRING(32.35 31.45,32.31 30.6,32.58 29.9,32.5 29.7)', 'open'),
  (2002, 'LINESTRING(150 -40,-150 50)', 'closed'), (2003, 'POLYGON((0 85,120 86,-120 85,0 85))', NULL);
DELETE FROM earth WHERE id % 50 = 0;
SELECT '@ sphere-edits 0.024 2.2e-7';
SELECT * FROM voyages;

CREATE VIRTUAL TABLE offing USING geodesic(surface=sphere, edges=arcs, free=outside, clearance=20000);
INSERT INTO offing(geom) SELECT geom FROM land WHERE length(geom) BETWEEN 1000 AND 1200;
SELECT '@ sphere-clearance 0.024 2.2e-7';
SELECT ray_distance('offing', x, y, dx, dy), geodesic_path('offing', x, y, 0, -40) FROM place WHERE i <= 100;
SELECT geodesic_check('offing'), geodesic_version();
