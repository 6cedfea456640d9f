-- A map with surface=sphere takes degrees as they are, and its lengths are within 0.5% of the ellipsoid's.
-- Within one UTM zone a projection is closer, at about 0.1%. Here SpatiaLite's ST_Transform projects the rows
-- and points on the way in, and takes the route back to degrees on the way out.
.load mod_spatialite
.mode column
SELECT InitSpatialMetadata(1, 'WGS84') AS ready;

-- A rough Crete, in longitude and latitude.
CREATE TABLE islands(id INTEGER PRIMARY KEY, geom BLOB);
INSERT INTO islands VALUES (1, ST_GeomFromText(
  'POLYGON((23.52 35.25,24.75 34.92,26.2 35.0,26.32 35.31,24.9 35.43,23.73 35.69,23.52 35.25))', 4326));

-- With `srid`, geometry that was not projected is refused instead of being taken for metres.
CREATE VIRTUAL TABLE coast USING geodesic(free=outside, srid=32635, format=spatialite);
INSERT INTO coast(id, geom) SELECT id, ST_Transform(geom, 32635) FROM islands;

CREATE TABLE voyage AS
SELECT geodesic_path('coast', ST_Transform(MakePoint(25.14, 35.5, 4326), 32635),
                              ST_Transform(MakePoint(25.74, 34.9, 4326), 32635)) AS route;

SELECT round(ST_Length(route) / 1000, 1) AS km, AsWKT(ST_Transform(route, 4326), 3) AS in_degrees FROM voyage;
