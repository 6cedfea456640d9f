-- Which county is each point in? The map follows the table of counties, shared borders and all.
.mode column
.nullvalue none

CREATE TABLE counties(id INTEGER PRIMARY KEY, name TEXT, geom TEXT);
INSERT INTO counties VALUES
  (1, 'Alder', 'POLYGON((0 0,50 0,40 30,50 60,0 60,0 0))'),
  (2, 'Birch', 'POLYGON((50 0,100 0,100 60,50 60,40 30,50 0),(70 20,70 40,90 40,90 20,70 20))'),
  (3, 'Cedar', 'POLYGON((70 20,90 20,90 40,70 40,70 20))');
CREATE VIRTUAL TABLE temp.borders USING geodesic(content=counties);

CREATE TABLE wells(name TEXT, x REAL, y REAL);
INSERT INTO wells VALUES ('west', 10, 10), ('bend', 45, 30), ('enclave', 80, 30), ('border', 45, 15), ('abroad', 120, 5);

-- The scalar gives one county a point: on a border, the lower id. The table gives them all.
SELECT w.name AS well, c.name AS county,
       (SELECT group_concat(l.id) FROM geodesic_locate('borders', w.x, w.y) l) AS all_ids
FROM wells w LEFT JOIN counties c ON c.id = geodesic_locate('borders', w.x, w.y);
