# What every test file shares. A file sources this first and ends with cleanupTests.
#
# GEODESIC_EXTENSION names the library under test (default: build/geodesic.so). GEODESIC_DATA names the folder
# of large maps; without it, tests with the constraint `data` are skipped.
package require Tcl 8.6
package require tcltest 2.5
package require sqlite3
namespace import ::tcltest::*

proc environment {name {default ""}} {
  expr {[info exists ::env($name)] && $::env($name) ne "" ? $::env($name) : $default}
}

set source_root [file dirname [file dirname [file normalize [info script]]]]
set extension [file normalize [environment GEODESIC_EXTENSION $source_root/build/geodesic.so]]
set data_folder [file normalize [environment GEODESIC_DATA]]
set is_brief [expr {[environment GEODESIC_BRIEF 0] != 0}]

# Other programs keep their own SQLite: the shell refuses any other.
if {[environment GEODESIC_SQLITE] ne ""} {unset -nocomplain env(LD_PRELOAD)}

# ---- Scratch files

set scratch_folder [file normalize [environment TMPDIR [environment TEMP /tmp]]/geodesic-test-[pid]-[clock microseconds]]
file mkdir $scratch_folder
configure -tmpdir $scratch_folder -verbose {body error} {*}$argv

# A path in this file's own folder at which nothing exists yet, not even a database's journal.
proc scratch {name} {
  set path $::scratch_folder/$name
  # Windows deletes no file that is open, so there another name may have to serve.
  if {[catch {file delete -force $path $path-journal $path-wal $path-shm}]} {
    set path $::scratch_folder/[incr ::renamed_files]-$name
  }
  return $path
}

proc read_file {path} {
  set channel [open $path]
  fconfigure $channel -encoding utf-8
  try {read $channel} finally {close $channel}
}

proc write_file {path text} {
  set channel [open $path w]
  fconfigure $channel -encoding utf-8 -translation lf
  try {puts -nonewline $channel $text} finally {close $channel}
  return $path
}

# The lines of a tab-separated file, each as a list of fields. A name that ends in .gz is decompressed.
proc read_tsv {path} {
  set channel [open $path rb]
  try {set text [read $channel]} finally {close $channel}
  if {[file extension $path] eq ".gz"} {set text [zlib gunzip $text]}
  lmap line [split [string trimright $text \n] \n] {split $line \t}
}

# Replaces tcltest's own, to remove the scratch folder and put the outcome in the exit status.
namespace forget ::tcltest::cleanupTests
proc cleanupTests {} {
  set failed $::tcltest::numTests(Failed)
  cd $::source_root
  close_connections
  file delete -force {*}[glob -nocomplain -directory $::scratch_folder * {.[a-z]*}]
  ::tcltest::cleanupTests
  file delete -force $::scratch_folder
  exit [expr {$failed > 0}]
}

# ---- Connections

set connections {}

# Opens a connection without the extension, replacing any of that name. NULL reads as the word NULL.
proc open_plain_db {{name db} {path :memory:} args} {
  if {[info commands ::$name] ne ""} {::$name close}
  sqlite3 ::$name $path {*}$args
  ::$name nullvalue NULL
  dict set ::connections $name {}
  return $name
}

proc close_connections {} {
  foreach name [dict keys $::connections] {
    if {[info commands ::$name] ne ""} {::$name close}
  }
}

proc load_library {name library} {
  ::$name enable_load_extension 1
  ::$name eval {SELECT load_extension($library)}
  return
}

# The same with the extension loaded. Further arguments go to the sqlite3 command, as in -readonly 1.
proc open_db {{name db} {path :memory:} args} {
  load_library [open_plain_db $name $path {*}$args] $::extension
  return $name
}

# Creates a map whose rows are these geometries, with ids from 1.
proc create_map {db table options geometries} {
  ::$db eval "CREATE VIRTUAL TABLE $table USING geodesic($options)"
  foreach geometry $geometries {::$db eval "INSERT INTO ${table}(geom) VALUES (\$geometry)"}
}

set large_maps {britain inside archipelago outside norway outside aurora inside counties all countries all}

# Creates a map from one of $large_maps, with the `free` that it is meant for. Needs the constraint `data`.
proc load_map {db name {table m} {options {}}} {
  create_map $db $table [join [list free=[dict get $::large_maps $name] {*}$options] ,] {}
  ::$db transaction {
    foreach row [read_tsv $::data_folder/$name.tsv.gz] {
      lassign $row id geometry
      ::$db eval "INSERT INTO ${table}(id, geom) VALUES (CAST(\$id AS INTEGER), CAST(\$geometry AS TEXT))"
    }
  }
}

# ---- Kinds of test
#
# Each runs SQL on the connection `db`, and may name global variables in it. Options are those of tcltest's
# test (-constraints, -setup, -cleanup), and -db for another connection.

proc test_sql_on {name sql options args} {
  set options [dict merge {-db db} $options]
  set body [list [dict get $options -db] eval $sql]
  uplevel #0 [list test $name {} {*}[dict remove $options -db] -body $body {*}$args]
}

# The values of all rows, as one flat list, are those expected.
proc sql_test {name sql expected args} {test_sql_on $name $sql $args -result [list {*}$expected]}

# The same, but numbers may differ by -tolerance (default 1e-6).
proc near_test {name sql expected args} {
  set options [dict merge {-tolerance 1e-6} $args]
  customMatch within [list is_near [dict get $options -tolerance]]
  test_sql_on $name $sql [dict remove $options -tolerance] -match within -result [list {*}$expected]
}

# The SQL fails, and this is its whole message.
proc error_test {name sql message args} {test_sql_on $name $sql $args -returnCodes error -result $message}

# Whether two lists agree: numbers to within the tolerance, anything else exactly.
proc is_near {tolerance expected actual} {
  if {[llength $expected] != [llength $actual]} {return 0}
  foreach e $expected a $actual {
    if {$e eq $a} continue
    if {![string is double -strict $e] || ![string is double -strict $a]} {return 0}
    if {!(abs($e - $a) <= $tolerance)} {return 0}
  }
  return 1
}

# For `test ... -match near`.
customMatch near {is_near 1e-6}

# One figure of geodesic_stats, such as builds or steps.
proc map_stat {key {table m} {db db}} {
  ::$db onecolumn {SELECT json_extract(geodesic_stats($table), '$.' || $key)}
}

# ---- Other programs

proc have_program {name} {expr {[auto_execok $name] ne ""}}

proc succeeds {args} {expr {![catch {exec {*}$args 2>@1}]}}

proc python_with_extensions {} {
  foreach python {python3 /usr/bin/python3} {
    if {[succeeds $python -c {import sqlite3; sqlite3.Connection.load_extension}]} {return $python}
  }
}

# Feeds a script to the sqlite3 shell with the extension loaded. Returns all that it prints, errors included.
proc run_shell {script {path :memory:}} {
  set command [list sqlite3 -batch -init /dev/null -cmd ".load '$::extension'" $path]
  try {
    exec {*}$command << $script 2>@1
  } trap CHILDSTATUS {output} {
    regsub {\n?child process exited abnormally$} $output {}
  }
}

# Goes to a fresh folder laid out as the checkout is after ./quickstart, where examples expect to run.
proc enter_workspace {} {
  cd $::scratch_folder
  set folder [scratch workspace]
  file mkdir $folder/build
  file copy $::source_root/sql $folder
  if {[testConstraint win]} {
    file copy $::extension $folder/build/geodesic.dll
  } else {
    file link -symbolic $folder/build/geodesic[info sharedlibextension] $::extension
    exec chmod -R u+w $folder/sql
  }
  cd $folder
}

# The fenced blocks of a Markdown page that are marked with this language.
proc code_blocks {path language} {
  lmap {- block} [regexp -all -inline "(?w)^```$language\n(.*?)\n```$" [read_file $path]] {set block}
}

testConstraint data [expr {$data_folder ne ""}]
testConstraint shell [have_program sqlite3]
testConstraint gdal [have_program ogr2ogr]
# Asked of a child process, and only when a test needs it: the library is slow to load.
proc ::tcltest::ask_for_spatialite {} {
  expr {![catch {exec sqlite3 -init /dev/null :memory: {.load mod_spatialite} 2>@1}]}
}
::tcltest::ConstraintInitializer spatialite ::tcltest::ask_for_spatialite
