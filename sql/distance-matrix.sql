-- The distance by water between every two ports.
.read sql/aegean.sql

-- geodesic_snap moves a point that lies on land to the nearest water, and leaves the others alone.
INSERT INTO ports VALUES ('Chania', 228000, 3930000);
CREATE TABLE berths AS SELECT p.name, s.x, s.y FROM ports p, geodesic_snap('sea', p.x, p.y) s;

-- With the origin in the outer loop, one search serves all its destinations.
CREATE TABLE matrix AS
SELECT a.name AS origin, b.name AS destination, geodesic_distance('sea', a.x, a.y, b.x, b.y) AS metres
FROM berths a CROSS JOIN berths b;

SELECT origin,
       round(max(metres) FILTER (WHERE destination = 'Piraeus') / 1000, 1) AS Piraeus,
       round(max(metres) FILTER (WHERE destination = 'Rhodes') / 1000, 1) AS Rhodes,
       round(max(metres) FILTER (WHERE destination = 'Volos') / 1000, 1) AS Volos,
       round(max(metres) FILTER (WHERE destination = 'Chania') / 1000, 1) AS Chania
FROM matrix
GROUP BY origin;
