-- A raster of the distance by water to the nearest port, as a GeoTIFF. The last step needs GDAL.
.read sql/aegean.sql

CREATE VIRTUAL TABLE temp.harbours USING geodesic_sites(map=sea);
INSERT INTO harbours(id, x, y) SELECT rowid, x, y FROM ports;

-- 200 by 240 cells of 3 km, from the north-west. A cell on land has no nearest port, and so is NULL.
CREATE TABLE cells AS
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 200 * 240 - 1),
  centres(x, y) AS (SELECT 101500 + i % 200 * 3000, 4568500 - i / 200 * 3000 FROM n)
SELECT c.x, c.y, (SELECT distance FROM geodesic_nearest('harbours', c.x, c.y)) AS metres FROM centres c;

-- GDAL reads lines of x, y and a value as a raster, if they come row by row.
.mode csv
.headers off
.once distance.xyz
SELECT x, y, ifnull(round(metres, 1), -1) FROM cells ORDER BY y DESC, x;
.shell gdal_translate -q -ot Float32 -a_srs EPSG:32635 -a_nodata -1 distance.xyz distance.tif
