-- An invented museum, in metres. Rooms are drawn whole, and a door is a line along a wall.
INSERT INTO features(name, kind, geom) VALUES
  ('Lobby', NULL, 'POLYGON((0 0,10 0,10 12,0 12,0 0),(2 8.5,6 8.5,6 9.5,2 9.5,2 8.5))'),
  ('Shop', NULL, 'POLYGON((0 12,10 12,10 22,0 22,0 12),(2 15,7 15,7 16,2 16,2 15))'),
  ('Hall', NULL, 'POLYGON((10 8,30 8,30 14,10 14,10 8),(15 10.4,16.2 10.4,16.2 11.6,15 11.6,15 10.4),
                  (23.8 10.4,25 10.4,25 11.6,23.8 11.6,23.8 10.4))'),
  ('Maps', NULL, 'POLYGON((10 14,20 14,20 22,10 22,10 14))'),
  ('Globes', NULL, 'POLYGON((20 14,30 14,30 22,20 22,20 14),(25 16.5,26.5 18,25 19.5,23.5 18,25 16.5))'),
  ('Cafe', NULL, 'POLYGON((10 0,22 0,22 8,10 8,10 0),(15 3,19 3,19 4.5,15 4.5,15 3))'),
  ('Library', NULL, 'POLYGON((22 0,30 0,30 8,22 8,22 0))'),
  ('Gallery', NULL, 'POLYGON((30 0,35 0,39 6,39 16,35 22,30 22,30 0))'),
  ('Screen', NULL, 'LINESTRING(33 7,33 15)'),
  ('Screen', NULL, 'LINESTRING(15 22,15 17.5)'),
  ('Lobby to hall', 'open', 'LINESTRING(10 9,10 11)'),
  ('Lobby to shop', 'open', 'LINESTRING(7 12,9 12)'),
  ('Lobby to cafe', 'open', 'LINESTRING(10 1,10 3)'),
  ('Shop to maps', 'open', 'LINESTRING(10 19,10 21)'),
  ('Hall to maps', 'closed', 'LINESTRING(12 14,14 14)'),
  ('Hall to cafe', 'open', 'LINESTRING(19 8,21 8)'),
  ('Hall to library', 'closed', 'LINESTRING(26 8,28 8)'),
  ('Hall to gallery', 'open', 'LINESTRING(30 10,30 12)'),
  ('Maps to globes', 'open', 'LINESTRING(20 15,20 17)'),
  ('Globes to gallery', 'open', 'LINESTRING(30 19,30 21)'),
  ('Library to gallery', 'open', 'LINESTRING(30 1,30 3)');

INSERT INTO places(name, x, y) VALUES
  ('Lobby', 3, 4), ('Shop', 4, 19), ('Hall', 20, 11.5), ('Maps', 12, 17), ('Globes', 22, 19.5),
  ('Cafe', 13, 6), ('Library', 25, 4), ('Gallery', 35.5, 13);

CREATE VIRTUAL TABLE map USING geodesic(content=features, role=kind, free=inside, grid=0.001);
