# Prints the .c files that the given files.am lists, each after those of its headers that are not yet printed.
# It runs in the top folder, and reads C by clang-format's layout: only what has file scope starts in column 1.

function declares_global(line) {
  return line ~ /^[A-Za-z][A-Za-z0-9_]* [^{]*[(=;]/ && line !~ /^(static|typedef|EXPORTED) / &&
         line !~ /^(struct|union|enum) [A-Za-z0-9_]*;/
}

function print_file(path,    line, status, words, macros) {
  if (path in printed) return
  printed[path] = 1
  print "// ======== " path
  while ((status = (getline line < path)) > 0) {
    sub(/\r$/, "", line)
    if (line ~ /^#include "/) {
      split(line, words, "\"")
      print_file(words[2])
      continue
    }
    if (line ~ /^#define _DEFAULT_SOURCE/) continue
    # A macro of a .c file must not reach the files after it.
    if (path ~ /\.c$/ && line ~ /^#define /) {
      split(line, words, /[ (]/)
      macros = macros "#undef " words[2] "\n"
    }
    if (declares_global(line)) sub(/^(extern )?/, "static ", line)
    print line
  }
  if (status < 0) {
    print "amalgamation: cannot read " path | "cat >&2"
    exit 1
  }
  close(path)
  printf "%s", macros
}

# The public header is a file of its own.
BEGIN { printed["ext/sqlite_geodesic.h"] = 1 }

{ for (i = 1; i <= NF; i++) if ($i ~ /\.c$/) print_file($i) }
