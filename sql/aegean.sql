-- The example that the demo and several recipes share: the map `sea` and the table `ports`.
-- Coordinates are metres in UTM zone 35N (EPSG:32635); sql/data/README.md names the source.

CREATE TABLE ports(name TEXT PRIMARY KEY, x REAL, y REAL);
.import --csv --skip 1 sql/data/ports.csv ports

CREATE TABLE land(id INTEGER PRIMARY KEY, geom TEXT);
.import --csv --skip 1 sql/data/land.csv land

CREATE VIRTUAL TABLE sea USING geodesic(free=outside);
INSERT INTO sea(id, geom) SELECT id, geom FROM land;

.mode column
