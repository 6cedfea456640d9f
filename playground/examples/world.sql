-- The page has filled `features` with the land, and `places` with the ports.
INSERT INTO features(name, kind, geom) VALUES
  ('Suez Canal', 'open', 'LINESTRING(32.35 31.45,32.31 30.6,32.58 29.9,32.5 29.7)'),
  ('Panama Canal', 'open', 'LINESTRING(-79.95 9.45,-79.5 8.85)');

-- Most ports lie on land at this scale, so an end may move 50 km to the water.
CREATE VIRTUAL TABLE map USING geodesic(content=features, role=kind, surface=sphere, free=outside, snap=50000);
