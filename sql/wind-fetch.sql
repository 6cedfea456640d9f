-- Wind fetch: how much open water lies upwind of each station, on 48 bearings, up to 300 km.
.read sql/aegean.sql

-- The last two stand on the shore. Rounded to 1 cm they are just on land, where every ray has length 0.
CREATE TABLE stations AS SELECT name, x, y FROM ports;
INSERT INTO stations VALUES ('Sounion', 237678.10, 4171616.61), ('Chania', 227914.00, 3934827.99);

-- So the map moves an origin by up to 10 m, to the nearest water.
CREATE VIRTUAL TABLE temp.water USING geodesic(content=land, free=outside, snap=10);

-- A bearing is in degrees clockwise from grid north. A ray that meets nothing counts as 300 km.
CREATE TABLE fetch AS
SELECT s.name, f.bearing, f.distance AS metres FROM stations s, ray_fan('water', s.x, s.y, 48, 300000) f;

-- A station that is further inland than `snap` shows as 0 on every bearing.
SELECT name, round(avg(metres) / 1000, 1) AS mean_km, round(max(metres) / 1000, 1) AS longest_km,
       round(avg(metres) FILTER (WHERE bearing >= 315 OR bearing <= 45) / 1000, 1) AS northerly_km
FROM fetch
GROUP BY name
ORDER BY mean_km DESC;

-- For the mean alone, as for each cell of a raster, the scalar is quicker.
SELECT name, round(ray_fan('water', x, y, 48, 300000) / 1000, 1) AS mean_km FROM stations WHERE name = 'Sounion';
