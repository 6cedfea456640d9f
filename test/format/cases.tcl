# Kinds of test for the readers. Each takes an SQL expression for the value, and makes it the one row of a map.

open_db
create_map db m {} {}

# Each edge as x1 y1 x2 y2, the lesser end first, in order.
proc walls_of {value {table m}} {
  db eval "DELETE FROM $table; INSERT INTO ${table}(id, geom) VALUES (1, $value)"
  lmap number [db eval {SELECT x1, y1, x2, y2 FROM geodesic_edges($table) ORDER BY 1, 2, 3, 4}] {
    regsub {\.0$} $number {}
  }
}

proc reads_as {name value walls args} {
  uplevel #0 [list test $name {} {*}$args -body [list walls_of $value] -result [list {*}$walls]]
}

proc is_refused {name value message args} {
  error_test $name "DELETE FROM m; INSERT INTO m(id, geom) VALUES (1, $value)" "m: row 1: $message" {*}$args
}

proc text_value {text} {return '[string map {' ''} $text]'}
proc blob_value {bytes} {return x'[binary encode hex $bytes]'}

# The walls that most cases spell in their own way.
set edge {1 2 3 4}
set triangle {0 0 0 3  0 0 4 0  0 3 4 0}
set any_format "expected geometry as WKT, GeoJSON, WKB, GeoPackage or SpatiaLite"

proc curve_message {name} {
  return "expected straight edges, got the curve type $name; convert it first, as ogr2ogr -nlt CONVERT_TO_LINEAR does"
}
