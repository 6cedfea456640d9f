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

-- One that is further inland is wrong. Leave it out before making the legs, so that its neighbours are joined.
CREATE TABLE good_fixes AS
SELECT f.*, s.distance AS inland FROM fixes f, geodesic_snap('water', f.x, f.y) s WHERE s.distance <= 2000;

CREATE TABLE legs AS
SELECT animal, hour, geodesic_distance('water', x, y, next_x, next_y) AS metres
FROM (SELECT *, lead(x) OVER track AS next_x, lead(y) OVER track AS next_y
      FROM good_fixes WINDOW track AS (PARTITION BY animal ORDER BY hour))
WHERE next_x NOT NULL;

-- sum() passes over a leg that has no path, as to a fix in a lake, so count those too.
SELECT animal, count(*) AS legs, count(*) - count(metres) AS without_path, round(sum(metres) / 1000, 1) AS km
FROM legs
GROUP BY animal;
