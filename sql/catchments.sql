-- The water that is nearest to each port, out to 200 km, as a GeoPackage. The last step needs GDAL.
.read sql/aegean.sql

CREATE VIRTUAL TABLE temp.harbours USING geodesic_sites(map=sea);
INSERT INTO harbours(id, x, y) SELECT rowid, x, y FROM ports;

CREATE TABLE catchments AS
SELECT p.name, round(c.area / 1e6) AS km2, c.geom
FROM geodesic_catchments('harbours', 200000) c JOIN ports p ON p.rowid = c.id;

SELECT name, km2 FROM catchments ORDER BY km2 DESC;

-- GDAL takes a column named WKT as the geometry. A catchment may have several parts, so all are made multipolygons.
.mode csv
.headers on
.once catchments.csv
SELECT name, km2, geom AS WKT FROM catchments;
.shell ogr2ogr -a_srs EPSG:32635 -nlt MULTIPOLYGON -oo AUTODETECT_TYPE=YES -oo KEEP_GEOM_COLUMNS=NO catchments.gpkg catchments.csv
