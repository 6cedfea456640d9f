# Runs test files and C drivers, each in a process of its own and several at a time.
#
# usage: tclsh all.tcl [FILE.test | DRIVER]...
# If no .test file is named, all of those beside this script run, unless the first argument is -only.
# GEODESIC_JOBS is the number of processes (default: one a core). A process that crashes, hangs or reports
# nothing counts as a failure. The summary names all that was skipped.
package require Tcl 8.6

set patience_ms [expr {20 * 60 * 1000}]
set totals {passed 0 skipped 0 failed 0}
set skips {}
set tclsh [expr {[info exists env(GEODESIC_TCLSH)] ? $env(GEODESIC_TCLSH) : [info nameofexecutable]}]

proc job_count {} {
  if {[info exists ::env(GEODESIC_JOBS)]} {return $::env(GEODESIC_JOBS)}
  if {[catch {exec getconf _NPROCESSORS_ONLN} cores]} {return 2}
  return $cores
}

proc is_script {path} {expr {[file extension $path] eq ".test"}}

# GEODESIC_SCRIPT_PREFIX and GEODESIC_DRIVER_PREFIX go before the command: a preloaded sanitizer, an emulator.
proc command_for {path} {
  set variable [expr {[is_script $path] ? "GEODESIC_SCRIPT_PREFIX" : "GEODESIC_DRIVER_PREFIX"}]
  set command [expr {[info exists ::env($variable)] ? $::env($variable) : ""}]
  if {[info exists ::env(GEODESIC_SQLITE)]} {lappend command env LD_PRELOAD=$::env(GEODESIC_SQLITE)}
  if {[is_script $path]} {lappend command $::tclsh}
  lappend command [file normalize $path]
}

# The passed, skipped and failed cases that a process printed; empty if it did not get as far as saying.
proc read_counts {path output} {
  if {[is_script $path]} {
    return [lrange [regexp -inline {\tTotal\t\d+\tPassed\t(\d+)\tSkipped\t(\d+)\tFailed\t(\d+)} $output] 1 end]
  }
  set counts [lmap word {ok skip {not ok}} {regexp -all -line "^$word " $output}]
  expr {$counts eq {0 0 0} ? "" : $counts}
}

# What a test file lacked, with the number of tests for each; or the cases that a driver left out.
proc read_skips {path output} {
  if {![is_script $path]} {return [lmap {- name} [regexp -all -inline -line {^skip (.*)$} $output] {set name}]}
  lmap {- count constraint} [regexp -all -inline -line {^\t(\d+)\t(.+)$} $output] {format "%d needing %s" $count $constraint}
}

proc report {path output trouble seconds} {
  set name [regsub {^(.*/)?test/} $path {}]
  set counts [read_counts $path $output]
  if {$counts eq "" && $trouble eq ""} {set trouble "no results"}
  lassign [expr {$counts eq "" ? {0 0 0} : $counts}] passed skipped failed
  if {$trouble ne "" && $failed == 0} {set failed 1}
  if {$failed > 0} {puts "[regsub -all -line {^ok .*\n} $output {}]\n$name: $trouble"}
  puts [format "%-4s %-24s %5d ok %4d skipped %4d wrong %6.1f s" [expr {$failed ? "FAIL" : "ok"}] \
            $name $passed $skipped $failed $seconds]
  if {$skipped > 0} {dict set ::skips $name [read_skips $path $output]}
  foreach key {passed skipped failed} {dict incr ::totals $key [set $key]}
}

# A coroutine: takes files from the queue until it is empty.
proc work {} {
  while {[llength $::queue]} {
    set ::queue [lassign $::queue path]
    set start [clock milliseconds]
    set output ""
    set trouble ""
    try {
      set child [open |[list {*}[command_for $path] << "" 2>@1]]
      set watchdog [after $::patience_ms [list exec kill -KILL [pid $child]]]
      fconfigure $child -blocking 0
      fileevent $child readable [info coroutine]
      while {![eof $child]} {
        yield
        append output [read $child]
      }
      after cancel $watchdog
      fconfigure $child -blocking 1
      close $child
    } on error trouble {}
    report $path $output $trouble [expr {([clock milliseconds] - $start) / 1000.0}]
  }
  incr ::workers -1
}

if {[lindex $argv 0] eq "-only"} {
  set queue [lrange $argv 1 end]
} elseif {[lsearch -glob $argv *.test] >= 0} {
  set queue $argv
} else {
  set queue [concat $argv [lsort [glob -directory [file dirname [info script]] *.test]]]
}

fconfigure stdout -buffering line
set workers [job_count]
for {set i $workers} {$i > 0} {incr i -1} {coroutine worker$i work}
while {$workers > 0} {vwait workers}

foreach name [lsort [dict keys $skips]] {puts "SKIPPED in $name: [join [dict get $skips $name] {, }]"}
dict with totals {
  if {$skipped > 0} {puts "$skipped skipped"}
  if {$skipped > 0 && (![info exists env(GEODESIC_DATA)] || $env(GEODESIC_DATA) eq "")} {
    puts "*** NO TEST ON A LARGE MAP HAS RUN. Set GEODESIC_DATA to their folder: see docs/testing.md. ***"
  }
  puts "$passed passed, $failed failed"
  exit [expr {$failed > 0 || $passed == 0}]
}
