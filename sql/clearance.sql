-- Routes that keep 1 km from the shore.
.read sql/aegean.sql

-- A second map follows the same land. A port within the margin starts from the nearest clear water.
CREATE VIRTUAL TABLE offshore USING geodesic(content=land, free=outside, clearance=1000);
CREATE TABLE roads AS SELECT p.name, s.x, s.y FROM ports p, geodesic_snap('offshore', p.x, p.y) s;

CREATE TABLE routes AS
SELECT b.name AS port, geodesic_distance('sea', a.x, a.y, b.x, b.y) AS shortest,
       geodesic_distance('offshore', a.x, a.y, b.x, b.y) AS clear,
       geodesic_path('offshore', a.x, a.y, b.x, b.y) AS route
FROM roads a CROSS JOIN roads b
WHERE a.name = 'Piraeus' AND b.name IN ('Heraklion', 'Rhodes', 'Thessaloniki');

SELECT port, round(shortest / 1000, 1) AS shortest_km, round(clear / 1000, 1) AS clear_km FROM routes ORDER BY port;
