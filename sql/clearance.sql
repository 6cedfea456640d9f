-- Routes that keep 1 km from the shore: grow the land with SpatiaLite's ST_Buffer, and route around that.
.load mod_spatialite
.read sql/aegean.sql

-- Buffers may overlap. ST_Buffer draws its arcs as chords, which cut inside them, so ask for 2% more.
CREATE VIRTUAL TABLE offshore USING geodesic(free=outside);
INSERT INTO offshore(id, geom) SELECT id, ST_Buffer(ST_GeomFromText(geom), 1020, 8) FROM land;

-- A port may now lie within the margin: start from the nearest point outside it.
CREATE TABLE roads AS SELECT p.name, s.x, s.y FROM ports p, geodesic_snap('offshore', p.x, p.y) s;

CREATE TABLE routes AS
SELECT b.name AS port, geodesic_distance('sea', a.x, a.y, b.x, b.y) AS shortest,
       ST_GeomFromText(geodesic_path('offshore', a.x, a.y, b.x, b.y)) AS route
FROM roads a CROSS JOIN roads b
WHERE a.name = 'Piraeus' AND b.name IN ('Heraklion', 'Rhodes', 'Thessaloniki');

SELECT port, round(shortest / 1000, 1) AS shortest_km, round(ST_Length(route) / 1000, 1) AS clear_km,
       (SELECT round(min(ST_Distance(route, ST_GeomFromText(geom)))) FROM land) AS clearance_m
FROM routes
ORDER BY port;
