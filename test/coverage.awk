# Reads the output of `gcov --stdout` and prints the line coverage of core/ and ext/, failing under `least`
# per cent. A line that several objects hold is covered if any of them ran it. Lists the rest in uncovered.txt.
BEGIN { FS = ":" }

$2 + 0 == 0 && $3 == "Source" {
  file = $4
  sub(/^.*source\//, "", file)
  next
}

file ~ /^(core|ext)\// && $1 ~ /[0-9#=]/ && $2 + 0 > 0 {
  runs[file ":" ($2 + 0)] += $1 + 0
}

END {
  uncovered = "sort -t: -k1,1 -k2,2n > uncovered.txt"
  for (line in runs) {
    split(line, part, ":")
    lines[part[1]]++
    all_lines++
    if (runs[line] > 0) {
      covered[part[1]]++
      all_covered++
    } else
      print line | uncovered
  }
  close(uncovered)
  for (file in lines)
    printf "%-44s %5d of %5d %6.1f%%\n", file, covered[file], lines[file], 100 * covered[file] / lines[file] | "sort"
  close("sort")
  share = all_lines ? 100 * all_covered / all_lines : 0
  printf "line coverage: %d of %d, %.2f%% (at least %d%% required)\n", all_covered, all_lines, share, least
  exit share < least
}
