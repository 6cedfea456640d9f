-- Loading walls from CSV and GeoJSON files. sql/aegean.sql shows a CSV file with a column of WKT.
.mode column

CREATE VIRTUAL TABLE park USING geodesic(free=outside);

-- CSV, one edge a line. The header names the columns of a new table; numbers may stay text.
.import --csv sql/data/fences.csv fences
INSERT INTO park(id, x1, y1, x2, y2) SELECT id, x1, y1, x2, y2 FROM fences;

-- GeoJSON, one row a feature, so that each keeps its id.
INSERT INTO park(id, geom)
SELECT value ->> '$.properties.id', value FROM json_each(CAST(readfile('sql/data/ponds.geojson') AS TEXT), '$.features');

-- Or a whole file as one row.
CREATE VIRTUAL TABLE ponds USING geodesic(free=outside);
INSERT INTO ponds(geom) VALUES (readfile('sql/data/ponds.geojson'));

SELECT 'ponds' AS map, geodesic_path('ponds', 0, 0, 100, 0) AS route
UNION ALL
SELECT 'park', geodesic_path('park', 0, 0, 100, 0);
