-- The distance by water between every two ports.
.read sql/aegean.sql

-- This port lies on land, so the map moves a site by up to 10 km to the water.
INSERT INTO ports VALUES ('Chania', 228000, 3930000);
CREATE VIRTUAL TABLE temp.water USING geodesic(content=land, free=outside, snap=10000);
CREATE VIRTUAL TABLE temp.berths USING geodesic_sites(map=water);
INSERT INTO berths(id, x, y) SELECT rowid, x, y FROM ports;

-- A third argument would keep only the pairs within that distance.
CREATE TABLE matrix AS
SELECT a.name AS origin, b.name AS destination, m.distance AS metres
FROM geodesic_matrix('berths', 'berths') m JOIN ports a ON a.rowid = m.source JOIN ports b ON b.rowid = m.target;

SELECT origin,
       round(max(metres) FILTER (WHERE destination = 'Piraeus') / 1000, 1) AS Piraeus,
       round(max(metres) FILTER (WHERE destination = 'Rhodes') / 1000, 1) AS Rhodes,
       round(max(metres) FILTER (WHERE destination = 'Volos') / 1000, 1) AS Volos,
       round(max(metres) FILTER (WHERE destination = 'Chania') / 1000, 1) AS Chania
FROM matrix
GROUP BY origin;
