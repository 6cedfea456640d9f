-- A route through a building whose doors open and close. A closed door is a wall.
--
--   +----------+----------+
--   |  office  |   lab    |
--   |  desk  inner  bench |
--   +- west ---+--- east -+
--   |       corridor      |
--   +---------------------+
.mode column
.nullvalue none

CREATE VIRTUAL TABLE floor USING geodesic(free=inside);
INSERT INTO floor(id, geom) VALUES
  (1, 'POLYGON((0 0,20 0,20 12,0 12,0 0))'),
  (2, 'MULTILINESTRING((0 4,1 4),(2 4,18 4),(19 4,20 4))'),
  (3, 'MULTILINESTRING((10 4,10 7),(10 9,10 12))');

-- A door's id is also that of its wall, so the two ranges must not meet.
CREATE TABLE doors(id INTEGER PRIMARY KEY CHECK (id > 100), name TEXT, x1, y1, x2, y2, open INTEGER);
CREATE TRIGGER door_added AFTER INSERT ON doors WHEN NOT new.open BEGIN
  INSERT INTO floor(id, x1, y1, x2, y2) VALUES (new.id, new.x1, new.y1, new.x2, new.y2);
END;
CREATE TRIGGER door_changed AFTER UPDATE ON doors BEGIN
  DELETE FROM floor WHERE id = old.id;
  INSERT INTO floor(id, x1, y1, x2, y2) SELECT new.id, new.x1, new.y1, new.x2, new.y2 WHERE NOT new.open;
END;
CREATE TRIGGER door_removed AFTER DELETE ON doors BEGIN
  DELETE FROM floor WHERE id = old.id;
END;

INSERT INTO doors VALUES
  (101, 'west', 1, 4, 2, 4, 1), (102, 'east', 18, 4, 19, 4, 1), (103, 'inner', 10, 7, 10, 9, 1);

CREATE VIEW desk_to_bench AS
SELECT (SELECT group_concat(name) FROM doors WHERE NOT open) AS closed,
       geodesic_distance('floor', 5, 8, 15, 8) AS metres, geodesic_path('floor', 5, 8, 15, 8) AS route;

CREATE TABLE walks AS SELECT * FROM desk_to_bench;
UPDATE doors SET open = 0 WHERE name = 'inner';
INSERT INTO walks SELECT * FROM desk_to_bench;
UPDATE doors SET open = 0 WHERE name = 'east';
INSERT INTO walks SELECT * FROM desk_to_bench;
SELECT * FROM walks;
