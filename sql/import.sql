-- Loading walls from CSV and GeoJSON files. sql/aegean.sql shows a CSV file with a column of WKT.
.mode column

CREATE VIRTUAL TABLE park USING geodesic(free=outside);

-- CSV, one edge a line. The header names the columns of a new table; numbers may stay text.
-- For semicolons, leave out --csv and first say `.mode csv` and `.separator ;`. The WHERE skips blank lines.
.import --csv sql/data/fences.csv fences
INSERT INTO park(id, x1, y1, x2, y2) SELECT id, x1, y1, x2, y2 FROM fences WHERE trim(id) <> '';

-- GeoJSON, one row a feature, so that each keeps its id. json_each needs UTF-8 with no byte-order mark.
INSERT INTO park(id, geom)
SELECT value ->> '$.properties.id', value
FROM json_each(ltrim(CAST(readfile('sql/data/ponds.geojson') AS TEXT), char(0xFEFF)), '$.features');

-- Or a whole file as one row, which may also be UTF-16.
CREATE VIRTUAL TABLE ponds USING geodesic(free=outside);
INSERT INTO ponds(geom) VALUES (readfile('sql/data/ponds.geojson'));

SELECT 'ponds' AS map, geodesic_path('ponds', 0, 0, 100, 0) AS route
UNION ALL
SELECT 'park', geodesic_path('park', 0, 0, 100, 0);
