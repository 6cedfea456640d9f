-- Wind fetch: how much open water lies upwind of each station, on 48 bearings, up to 300 km.
.read sql/aegean.sql

CREATE TABLE stations AS SELECT name, x, y FROM ports;

-- Degrees clockwise from grid north.
CREATE TABLE bearings AS
SELECT value * 7.5 AS degrees, sin(radians(value * 7.5)) AS dx, cos(radians(value * 7.5)) AS dy
FROM generate_series(0, 47);

-- A ray that meets nothing within its reach gives NULL. CROSS JOIN keeps the stations in the outer loop, so
-- each is located once for all its rays.
CREATE TABLE fetch AS
SELECT s.name, b.degrees, coalesce(ray_distance('sea', s.x, s.y, b.dx, b.dy, 300000), 300000) AS metres
FROM stations s CROSS JOIN bearings b;

SELECT name, round(avg(metres) / 1000, 1) AS mean_km, round(max(metres) / 1000, 1) AS longest_km,
       round(avg(metres) FILTER (WHERE degrees >= 315 OR degrees <= 45) / 1000, 1) AS northerly_km
FROM fetch
GROUP BY name
ORDER BY mean_km DESC;
