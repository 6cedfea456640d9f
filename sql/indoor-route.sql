-- A route through a building whose doors open and close. The walls are drawn whole, and each door is a line
-- drawn over one.
--
--   +----------+----------+
--   |  office  |   lab    |
--   |  desk  inner  bench |
--   +- west ---+--- east -+
--   |       corridor      |
--   +---------------------+
.mode column
.nullvalue none

CREATE TABLE plan(id INTEGER PRIMARY KEY, name TEXT, geom, kind TEXT);
INSERT INTO plan(name, geom, kind) VALUES
  ('corridor', 'POLYGON((0 0,20 0,20 4,0 4,0 0))', 'wall'),
  ('office', 'POLYGON((0 4,10 4,10 12,0 12,0 4))', 'wall'),
  ('lab', 'POLYGON((10 4,20 4,20 12,10 12,10 4))', 'wall'),
  ('west', 'LINESTRING(1 4,2 4)', 'open'),
  ('east', 'LINESTRING(18 4,19 4)', 'open'),
  ('inner', 'LINESTRING(10 7,10 9)', 'open');

-- The grid closes gaps of up to 2 mm between walls, and a door may lie up to 8 mm beside its wall.
CREATE VIRTUAL TABLE floor USING geodesic(content=plan, role=kind, free=inside, grid=0.001);

CREATE VIEW desk_to_bench AS
SELECT (SELECT group_concat(name) FROM plan WHERE kind = 'closed') AS closed,
       geodesic_distance('floor', 5, 8, 15, 8) AS metres, geodesic_path('floor', 5, 8, 15, 8) AS route;

CREATE TABLE walks AS SELECT * FROM desk_to_bench;
UPDATE plan SET kind = 'closed' WHERE name = 'inner';
INSERT INTO walks SELECT * FROM desk_to_bench;
UPDATE plan SET kind = 'closed' WHERE name = 'east';
INSERT INTO walks SELECT * FROM desk_to_bench;
SELECT * FROM walks;
