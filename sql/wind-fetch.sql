-- Wind fetch: how much open water lies upwind of each station, on 48 bearings, up to 300 km.
.read sql/aegean.sql

-- The last two stand on the shore. Rounded to 1 cm they are just on land, where every ray has length 0.
CREATE TABLE stations AS SELECT name, x, y FROM ports;
INSERT INTO stations VALUES ('Sounion', 237678.10, 4171616.61), ('Chania', 227914.00, 3934827.99);

-- So the map moves an origin by up to 10 m, to the nearest water.
CREATE VIRTUAL TABLE temp.water USING geodesic(content=land, free=outside, snap=10);

-- Degrees clockwise from grid north.
CREATE TABLE bearings AS
WITH RECURSIVE turn(degrees) AS (SELECT 0.0 UNION ALL SELECT degrees + 7.5 FROM turn WHERE degrees + 7.5 < 360)
SELECT degrees, sin(radians(degrees)) AS dx, cos(radians(degrees)) AS dy FROM turn;

-- A ray that meets nothing within its reach gives NULL. CROSS JOIN keeps the stations in the outer loop, so
-- each is located once for all its rays.
CREATE TABLE fetch AS
SELECT s.name, b.degrees, coalesce(ray_distance('water', s.x, s.y, b.dx, b.dy, 300000), 300000) AS metres
FROM stations s CROSS JOIN bearings b;

-- A station that is further inland than `snap` shows as 0 on every bearing.
SELECT name, round(avg(metres) / 1000, 1) AS mean_km, round(max(metres) / 1000, 1) AS longest_km,
       round(avg(metres) FILTER (WHERE degrees >= 315 OR degrees <= 45) / 1000, 1) AS northerly_km
FROM fetch
GROUP BY name
ORDER BY mean_km DESC;
