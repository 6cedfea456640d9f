-- The least distance that a tagged animal swam between its fixes, some of which fall on land. The fixes are invented.
.read sql/aegean.sql
.nullvalue none

CREATE TABLE fixes(animal TEXT, hour INTEGER, x REAL, y REAL, PRIMARY KEY (animal, hour));
INSERT INTO fixes VALUES
  ('turtle', 0, 205000, 4192000), ('turtle', 12, 222000, 4180000), ('turtle', 24, 238000, 4172000),
  ('turtle', 36, 246000, 4186000), ('turtle', 48, 240000, 4200000), ('turtle', 60, 244000, 4218000),
  ('seal', 0, 222000, 3945000), ('seal', 12, 227900, 3934000), ('seal', 24, 228000, 3915000), ('seal', 36, 260000, 3935000);

-- A fix on land counts as the nearest water within the tag's error of 2 km.
CREATE VIRTUAL TABLE temp.water USING geodesic(content=land, free=outside, snap=2000);

-- One that is further inland is wrong. Leave it out first, so that its neighbours are joined.
CREATE TABLE good_fixes AS
SELECT f.*, s.distance AS inland FROM fixes f, geodesic_snap('water', f.x, f.y) s WHERE s.distance <= 2000;

-- The subquery puts each animal's fixes in order. From SQLite 3.44, group_concat takes an ORDER BY of its own.
CREATE TABLE tracks AS
SELECT animal, max(hour) - min(hour) AS hours,
       (SELECT 'MULTIPOINT(' || group_concat(x || ' ' || y) || ')'
        FROM (SELECT x, y FROM good_fixes WHERE animal = f.animal ORDER BY hour)) AS fixes
FROM good_fixes f
GROUP BY animal;

-- A route moves all its fixes into one body of water. If they share none, it is NULL and has no rows.
CREATE TABLE routes AS
SELECT animal, max(r.leg) + 1 AS legs, max(r.distance) AS metres, geodesic_route('water', fixes) AS geom
FROM tracks LEFT JOIN geodesic_route('water', fixes) r
GROUP BY animal;

SELECT animal, legs, round(metres / 1000, 1) AS km, round(metres / hours) AS metres_an_hour FROM routes JOIN tracks USING (animal);
