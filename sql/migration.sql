-- Migration under warming: for each old habitat, the nearest place that can be reached by water and will be
-- within half a degree of the temperature that the habitat had. The temperatures here are invented.
.read sql/aegean.sql
.nullvalue none

-- A lattice of points at sea: warmer to the south, and two degrees warmer in future.
CREATE TABLE samples(id INTEGER PRIMARY KEY, x REAL, y REAL, future REAL);
WITH RECURSIVE x(value) AS (SELECT -100000 UNION ALL SELECT value + 10000 FROM x WHERE value < 650000),
               y(value) AS (SELECT 3900000 UNION ALL SELECT value + 10000 FROM y WHERE value < 4550000)
INSERT INTO samples(x, y, future)
SELECT x.value, y.value, 22 - (y.value - 3900000) / 100000.0
FROM x, y
WHERE geodesic_locate('sea', x.value, y.value) IS NULL;
CREATE VIRTUAL TABLE temp.refuges USING geodesic_sites(map=sea, content=samples, x=x, y=y, value=future);

CREATE TABLE habitats AS SELECT name, x, y, 20 - (y - 3900000) / 100000.0 AS past FROM ports;

CREATE TABLE moves AS
SELECT h.name, h.past, r.id, r.value AS future, r.distance
FROM habitats h LEFT JOIN geodesic_nearest('refuges', h.x, h.y, 1, h.past - 0.5, h.past + 0.5) r;

SELECT name, round(past, 1) AS past, future, round(distance / 1000, 1) AS km FROM moves ORDER BY km NULLS LAST;
