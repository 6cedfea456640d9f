# What the tests of tables share. Their walls are posts: upright, two units long and centred on the x axis, so
# that what a map must hold can be told from its rows at a glance.
source [file join [file dirname [info script]] harness.tcl]

proc post {x} {return "LINESTRING($x -1,$x 1)"}

# Where the map has posts, according to its cache.
proc posts {{map m} {db db}} {
  ::$db eval {SELECT CAST(x1 AS INTEGER) FROM geodesic_edges($map) ORDER BY 1}
}

# The distance from the origin to the first post.
proc first_post {{map m} {db db}} {::$db onecolumn {SELECT ray_distance($map, 0, 0, 1, 0)}}

# SQL in which @N stands for the post at N.
proc with_posts {sql} {regsub -all {@(\d+)} $sql {'LINESTRING(\1 -1,\1 1)'}}

proc run {sql {db db}} {::$db eval [with_posts $sql]}

# Opens `db` with a map m of posts at 10 and 20, in rows 1 and 2, and builds it.
proc open_map {{path :memory:} {options {}}} {
  open_db db $path
  run {PRAGMA synchronous = off}
  create_map db m $options [list [post 10] [post 20]]
  posts
  return
}

# The same, but the rows are in the table land, which the map follows.
proc open_content {{path :memory:} {map m} {columns {}} {key {id INTEGER PRIMARY KEY}}} {
  open_db db $path
  run {PRAGMA synchronous = off}
  run "CREATE TABLE land([join [list $key geom {*}$columns] ,]);
       INSERT INTO land(id, geom) VALUES (1, @10), (2, @20);
       CREATE VIRTUAL TABLE $map USING geodesic(content=land)"
  posts
  return
}

# Runs each piece of SQL, whether or not it fails, and gives the map's posts after each.
proc posts_after {args} {
  lmap sql $args {
    catch {run $sql}
    posts
  }
}

# The message of a script that must fail.
proc failure {script} {
  if {![catch {uplevel 1 $script} message]} {return "no failure: $message"}
  return $message
}

proc schema_names {{db db} {schema main}} {::$db eval "SELECT name FROM $schema.sqlite_master ORDER BY 1"}

# Steps through a query of the first post, and runs one piece of SQL after each row.
proc held_open {args} {
  set distances {}
  set count [llength $args]
  db eval {WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < $count)
           SELECT i, ray_distance('m', 0, 0 * i, 1, 0) AS distance FROM n} {
    lappend distances $distance
    run [lindex $args $i]
  }
  return $distances
}

set rebuild_advice {run INSERT INTO "m"("m") VALUES ('rebuild')}
