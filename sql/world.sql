-- The world's seas as the map `sea`, and the table `ports`. sql/data/README.md names the source.

CREATE TABLE ports(id INTEGER PRIMARY KEY, name TEXT, lon REAL, lat REAL);
.import --csv --skip 1 sql/data/world-ports.csv ports

CREATE TABLE land(id INTEGER PRIMARY KEY, geom TEXT);
.import --csv --skip 1 sql/data/world-land.csv land

-- Most ports lie on land at this scale, so an end may move 50 km to the water. The column `kind` is for canals.
CREATE VIRTUAL TABLE sea USING geodesic(surface=sphere, free=outside, snap=50000, role=kind);
INSERT INTO sea(id, geom) SELECT id, geom FROM land;

.mode column
