-- Sea routes round the world. `./quickstart demo` runs this from the top folder, as
--   sqlite3 -cmd '.load build/geodesic' :memory: '.read sql/demo.sql'
-- It draws to build/world.svg, or to the path in the shell's parameter $picture.
.read sql/world.sql

CREATE TABLE voyages(origin TEXT, destination TEXT);
INSERT INTO voyages VALUES
  ('Yokohama', 'Los Angeles'), ('Rotterdam', 'Bombay'), ('New York', 'Valparaiso'), ('Santos', 'Singapore');

CREATE VIEW routes AS
SELECT origin || ' to ' || destination AS voyage,
       round(geodesic_distance('sea', a.lon, a.lat, b.lon, b.lat) / 1000) AS km,
       geodesic_path('sea', a.lon, a.lat, b.lon, b.lat) AS route
FROM voyages JOIN ports a ON a.name = origin JOIN ports b ON b.name = destination;

.print
.print 'By sea, with no canals'
.print
CREATE TABLE without_canals AS SELECT * FROM routes;
SELECT voyage, km FROM without_canals;

.print
.print 'Suez and Panama open, by one row each'
.print
INSERT INTO sea(id, geom, kind) VALUES
  (2001, 'LINESTRING(32.35 31.45,32.31 30.6,32.58 29.9,32.5 29.7)', 'open'),
  (2002, 'LINESTRING(-79.95 9.45,-79.5 8.85)', 'open');
CREATE TABLE with_canals AS SELECT * FROM routes;
SELECT voyage, b.km, a.km - b.km AS saved FROM without_canals a JOIN with_canals b USING (voyage);

.print
.print 'Suez shuts again'
.print
UPDATE sea SET kind = 'closed' WHERE id = 2001;
CREATE TABLE without_suez AS SELECT voyage, km FROM routes;
SELECT * FROM without_suez;

CREATE VIEW drawing(geom, colour) AS
SELECT route, 'crimson' FROM without_canals EXCEPT SELECT route, 'crimson' FROM with_canals
UNION ALL SELECT route, 'navy' FROM with_canals
UNION ALL SELECT format('POINT(%f %f)', lon, lat), 'black' FROM voyages JOIN ports ON name IN (origin, destination);

.print
SELECT coalesce($picture, 'build/world.svg') AS picture,
       writefile(coalesce($picture, 'build/world.svg'), geodesic_svg('sea', geom, colour)) AS bytes
FROM drawing;
