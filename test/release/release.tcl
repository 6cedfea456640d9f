# What the tests of `make release` share. GEODESIC_RELEASE names its folder. An artefact that it skipped, or a
# missing means to run one, skips the tests of that platform.
source [file join [file dirname [info script]] .. harness.tcl]

set release [file normalize [environment GEODESIC_RELEASE $source_root/build/release]]
set wine $source_root/test/release/wine
set windows_folder [environment GEODESIC_WINDOWS]
regexp {AC_INIT\([^\n]*\[([\d.]+)\]\)} [read_file $source_root/configure.ac] - version
array unset env MAKE*
# The packages that are built from source here only have to work.
set env(CFLAGS) -O0

# tcltest would read a hyphen as a minus sign.
proc constraint_for {name} {string map {- _} $name}

foreach target {linux-x64 linux-arm64 win32-x64 darwin-arm64 darwin-x64} {
  set library($target) [lindex [glob -nocomplain $release/$target/geodesic.*] 0]
  testConstraint [constraint_for $target] [expr {$library($target) ne ""}]
}
testConstraint wine [expr {$windows_folder ne "" && [have_program wine]}]
testConstraint git [succeeds git -C $source_root ls-files --error-unmatch configure.ac]

# Goes to an empty folder, outside the checkout.
proc enter_folder {name} {
  cd $::scratch_folder
  file mkdir [set folder [scratch $name]]
  cd $folder
}

# Statements that insert the rows of a file of sql/data/ as text, and first create the table if asked to.
proc csv_statements {path table create} {
  set rows [lassign [split [string trim [read_file $::source_root/$path]] \n] header]
  set statements [expr {$create ? [list "CREATE TABLE ${table}($header);"] : ""}]
  foreach row $rows {
    set fields [regexp -all -inline {,(?:"([^\"]*)"|([^,\"]*))} ,[string map {' ''} $row]]
    set values [lmap {- quoted plain} $fields {string cat ' $quoted $plain '}]
    lappend statements "INSERT INTO $table VALUES ([join $values ,]);"
  }
  return $statements
}

# Writes the README's first example as readme.sql, for a client that has no dot commands: one statement a
# paragraph. Returns the numbers that it selects.
proc write_readme_example {} {
  set block [lindex [code_blocks $::source_root/README.md sql] 0]
  set script ""
  foreach line [split $block \n] {
    if {[regexp {^\.import --csv (--skip 1 )?(\S+) (\w+)$} $line - skip path table]} {
      append script [join [csv_statements $path $table [expr {$skip eq ""}]] \n\n] \n\n
    } elseif {![regexp {^(\.load|-->|$)} $line]} {
      append script [regsub {;( +--.*)?$} $line ";\n"] \n
    }
  }
  write_file readme.sql [string trim $script]
  lmap {- number} [regexp -all -inline -line {^--> (.*)$} $block] {set number}
}
