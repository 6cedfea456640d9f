-- Sea routes among the Greek islands, in the plane, with a strait that closes. It draws to aegean.svg.
.read sql/aegean.sql

CREATE VIEW from_piraeus AS
SELECT b.name AS port, a.x AS x1, a.y AS y1, b.x AS x2, b.y AS y2
FROM ports a, ports b
WHERE a.name = 'Piraeus' AND b.name <> a.name;

.print
.print 'From Piraeus by sea'
.print
SELECT port,
       round(geodesic_distance('sea', x1, y1, x2, y2) / 1000, 1) AS sea_km,
       round(sqrt(pow(x2 - x1, 2) + pow(y2 - y1, 2)) / 1000, 1) AS straight_km,
       (SELECT count(*) - 2 FROM geodesic_path('sea', r.x1, r.y1, r.x2, r.y2)) AS turns
FROM from_piraeus r
ORDER BY sea_km;

.print
.print 'The shore in eight directions, from the middle of the Aegean'
.print
CREATE TABLE compass(heading, dx, dy);
INSERT INTO compass VALUES ('N', 0, 1), ('NE', 1, 1), ('E', 1, 0), ('SE', 1, -1),
                           ('S', 0, -1), ('SW', -1, -1), ('W', -1, 0), ('NW', -1, 1);
SELECT c.heading, round(hit.distance / 1000, 1) AS km, CAST(round(hit.x) AS INTEGER) AS x,
       CAST(round(hit.y) AS INTEGER) AS y
FROM compass c LEFT JOIN ray_shoot('sea', 335000, 4320000, c.dx, c.dy) hit;

-- An ordinary table of straits. Its trigger keeps a wall across each one that is closed.
CREATE TABLE straits(id INTEGER PRIMARY KEY, name TEXT, line TEXT, closed INTEGER DEFAULT 0);
INSERT INTO straits(id, name, line) VALUES (1001, 'Kafireas', 'LINESTRING(282000 4212000,303000 4200000)');
CREATE TRIGGER strait_changed AFTER UPDATE OF closed ON straits BEGIN
  DELETE FROM sea WHERE id = new.id;
  INSERT INTO sea(id, geom) SELECT new.id, new.line WHERE new.closed;
END;

CREATE VIEW crossing AS
SELECT geodesic_distance('sea', x1, y1, x2, y2) AS metres, geodesic_path('sea', x1, y1, x2, y2) AS route
FROM from_piraeus
WHERE port = 'Mytilene';

.print
.print 'Piraeus to Mytilene, as the Kafireas Strait closes'
.print
CREATE TABLE voyages AS SELECT 'open' AS strait, * FROM crossing;
UPDATE straits SET closed = 1 WHERE name = 'Kafireas';
INSERT INTO voyages SELECT 'closed', * FROM crossing;
SELECT strait, round(metres / 1000, 1) AS sea_km, route FROM voyages;

UPDATE straits SET closed = 0;
CREATE VIEW drawing(geom, colour) AS
SELECT 'LINESTRING(335000 4320000,' || hit.x || ' ' || hit.y || ')', 'darkorange'
FROM compass c, ray_shoot('sea', 335000, 4320000, c.dx, c.dy) hit
UNION ALL SELECT route, 'crimson' FROM voyages WHERE strait = 'closed'
UNION ALL SELECT geodesic_path('sea', x1, y1, x2, y2), 'navy' FROM from_piraeus
UNION ALL SELECT line, 'crimson' FROM straits
UNION ALL SELECT 'POINT(' || x || ' ' || y || ')', 'black' FROM ports;

.print
SELECT writefile('aegean.svg', geodesic_svg('sea', geom, colour)) AS bytes_drawn FROM drawing;
