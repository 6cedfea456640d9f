# ---- Files

core_files = \
  core/layers.h core/scene.c core/scene.h core/sites.h \
  core/base/array.h core/base/bag.h core/base/box.h core/base/box_tree.c core/base/box_tree.h \
  core/base/faults.h core/base/grid.c core/base/grid.h core/base/heap.h core/base/host.c core/base/host.h \
  core/base/index_set.c core/base/index_set.h core/base/pool.h core/base/predicates.c core/base/predicates.h \
  core/base/shape.h core/base/sort.c core/base/sort.h core/base/treap.c core/base/treap.h \
  core/edit/bridges.c core/edit/bridges.h core/edit/editor.c core/edit/editor.h \
  core/location/cover.c core/location/cover.h core/location/launch.c core/location/launch.h \
  core/location/locator.c core/location/locator.h \
  core/location/place.c core/location/place.h \
  core/map/check.c core/map/edge_index.c core/map/edge_index.h core/map/planar.c core/map/planar.h \
  core/nearest/berths.c core/nearest/berths.h core/nearest/nearest.c \
  core/noding/check.c core/noding/noding.c core/noding/noding.h core/noding/rows.c core/noding/rows.h \
  core/noding/segments.c core/noding/segments.h \
  core/path/ends.c core/path/ends.h core/path/estimate.h core/path/landmarks.c core/path/landmarks.h \
  core/path/pockets.h core/path/stops.h core/path/target.h \
  core/path/roadmap.h core/path/roadmap_build.c core/path/roadmap_search.c \
  core/path/router.c core/path/router.h core/path/search.c core/path/search.h core/path/sight.c \
  core/path/sight.h core/path/sleeve.c core/path/sleeve.h core/path/straight.c \
  core/path/survey.c core/path/survey.h \
  core/query/bsp.c core/query/faces.c core/query/listing.c core/query/point.c core/query/ray.c \
  core/query/visibility.c \
  core/triangulation/build.c core/triangulation/chain.c core/triangulation/chain.h \
  core/triangulation/check.c core/triangulation/connect.c core/triangulation/diagonal.c \
  core/triangulation/diagonal.h core/triangulation/dual.c core/triangulation/dual.h \
  core/triangulation/funnel.c core/triangulation/funnel.h core/triangulation/outline.c \
  core/triangulation/outline.h core/triangulation/pack.c \
  core/triangulation/plain.h core/triangulation/swap.c core/triangulation/swap.h core/triangulation/sweep.c \
  core/triangulation/triangulation.h core/triangulation/update.c core/triangulation/update.h \
  core/triangulation/walk.c core/triangulation/walk.h

ext_files = \
  ext/connection.c ext/connection.h ext/error.c ext/error.h ext/extension.c ext/sqlite.h ext/statement.c \
  ext/statement.h \
  ext/format/binary.c ext/format/builder.c ext/format/builder.h ext/format/extent.h ext/format/geojson.c \
  ext/format/json.c ext/format/json.h ext/format/kind.c ext/format/kind.h ext/format/number.c \
  ext/format/number.h ext/format/parsers.h ext/format/read.c ext/format/read.h ext/format/svg.c \
  ext/format/svg.h ext/format/text.c ext/format/text.h ext/format/wkt.c ext/format/write.c \
  ext/format/write.h \
  ext/function/answer.c ext/function/answer.h ext/function/arguments.c ext/function/arguments.h \
  ext/function/function.h ext/function/functions.c ext/function/functions.h ext/function/inspection.c \
  ext/function/listings.c ext/function/paths.c ext/function/picture.c ext/function/points.c \
  ext/function/rays.c ext/function/result.h ext/function/scalar.c ext/function/table_valued.c \
  ext/function/views.c \
  ext/table/cache.c ext/table/check.c ext/table/columns.c ext/table/content.c ext/table/lease.c \
  ext/table/lease.h ext/table/log.c ext/table/log.h ext/table/lookup.c ext/table/module.c \
  ext/table/options.c ext/table/options.h ext/table/row.c ext/table/scan.c ext/table/storage.c \
  ext/table/table.c ext/table/table.h ext/table/triggers.c ext/table/write.c ext/table/write_map.c \
  ext/table/write_sites.c

test_files = \
  test/all.tcl test/arguments.test test/binary-formats.test test/bsp.test test/cache.test test/cases.test \
  test/cases.tsv test/clients.test test/content.test test/corners.test test/corrupt.test test/coverage.awk \
  test/docs.test test/gis.test test/harness.tcl test/inspection.test test/install.test test/lifecycle.test \
  test/listings.test test/locale.test test/locate.test test/maps.test test/nearest.test test/output.test \
  test/partition.test test/path.test test/permanent-ray.test test/posts.tcl test/random.test test/ray.test \
  test/recipes.test test/sites.test test/snap.test test/svg.test test/table-functions.test test/table.test \
  test/text-formats.test test/trace.test test/variant test/visibility.test \
  test/fixtures/format-1.db test/fixtures/format-1.sql \
  test/format/cases.tcl \
  test/fuzz/formats test/fuzz/formats.dict test/fuzz/run

sql_files = \
  sql/aegean.sql sql/clearance.sql sql/convex-partition.sql sql/demo.sql sql/distance-matrix.sql \
  sql/import.sql sql/indoor-route.sql sql/migration.sql sql/points-to-counties.sql sql/project-degrees.sql \
  sql/wind-fetch.sql \
  sql/data/README.md sql/data/fences.csv sql/data/land.csv sql/data/ponds.geojson sql/data/ports.csv

doc_files = \
  docs/benchmarks.md docs/content.md docs/formats.md docs/functions.md docs/limits.md docs/maps.md \
  docs/recipes.md docs/rules.md docs/sites.md docs/storage.md docs/structure.md docs/testing.md \
  docs/clients/node.md docs/clients/ogr2ogr.md docs/clients/python.md docs/clients/shell.md \
  docs/clients/static.md docs/clients/tcl.md \
  docs/pictures/aegean.svg docs/pictures/bsp.svg docs/pictures/convex.svg docs/pictures/deltoids.svg \
  docs/pictures/draw.sql docs/pictures/edit.svg docs/pictures/growth.svg \
  docs/pictures/nearest.svg docs/pictures/path.svg docs/pictures/snap.svg docs/pictures/trace.svg \
  docs/pictures/triangle.svg docs/pictures/visibility.svg docs/pictures/walk.svg

bench_files = \
  bench/coast.py bench/families.py bench/maps.py bench/measure.py bench/peer.py bench/publish.py \
  bench/run.py \
  bench/peers/input.h bench/peers/mesh.h bench/peers/paths.cpp bench/peers/rays.cpp \
  bench/sections/edit.py bench/sections/growth.py bench/sections/interrupt.py bench/sections/locate.py \
  bench/sections/opening.py bench/sections/partition.py bench/sections/path.py bench/sections/ray.py \
  bench/sections/sites.py

EXTRA_DIST = LICENSE quickstart $(test_files) $(sql_files) $(doc_files) $(bench_files)

# ---- The extension

AM_CPPFLAGS = -I$(srcdir)
# A fused multiply-add would make lengths differ between machines, and break the filters' error bounds.
# Loading a point as one vector stalls when it has just been stored as two numbers.
AM_CFLAGS = -std=c11 -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-tree-slp-vectorize \
  -Wall -Wextra -Wconversion $(WERROR)

noinst_LIBRARIES = libcore.a libembedded.a
libcore_a_SOURCES = $(core_files)
# The SQLite side as a program links it in: calling SQLite directly, and not through a loader's table.
libembedded_a_SOURCES = $(ext_files)
libembedded_a_CPPFLAGS = $(AM_CPPFLAGS) -DSQLITE_CORE

# SQLite opens it by path, so it needs none of libtool's versions or wrappers.
extensiondir = $(libdir)
extension_PROGRAMS = geodesic.so
geodesic_so_SOURCES = $(ext_files)
geodesic_so_LDFLAGS = -shared
geodesic_so_LDADD = libcore.a -lm

if STATIC_LIBRARY
include_HEADERS = ext/sqlite_geodesic.h
lib_LIBRARIES = libsqlite_geodesic.a
libsqlite_geodesic_a_SOURCES =
libsqlite_geodesic_a_LIBADD = sqlite_geodesic.o
endif

# One object in which only the entry point is global, so no other name can collide with a user's.
sqlite_geodesic.o: $(libembedded_a_OBJECTS) $(libcore_a_OBJECTS)
	$(AM_V_GEN)$(CC) -r -nostdlib -o $@.whole $(libembedded_a_OBJECTS) $(libcore_a_OBJECTS)
	$(AM_V_at)$(OBJCOPY) --keep-global-symbol=sqlite3_geodesic_init $@.whole $@ && rm $@.whole

# The demo and the recipes, which run from the folder that they are installed in.
nobase_pkgdata_DATA = $(sql_files)

# ---- Tests. The driver or fuzzer NAME.bin is made from NAME.c.

core_drivers = \
  test/core/bounds.bin test/core/damage.bin test/core/faults.bin test/core/lattice.bin test/core/limits.bin \
  test/core/real.bin test/core/replay.bin test/core/routes.bin

sqlite_drivers = \
  test/ext/crash.bin test/ext/fault.bin test/ext/limits.bin test/ext/threads.bin \
  test/format/numbers.bin

fuzzers = \
  test/fuzz/edits.bin test/fuzz/formats.bin

check_LIBRARIES = liboracle.a libdriver.a
liboracle_a_SOURCES = \
  test/core/judge/partitions.c test/core/judge/paths.c test/core/judge/points.c test/core/judge/rays.c \
  test/core/judge/shrink.c test/core/judge/subdivision.c test/core/judge/trial.c test/core/judge/trial.h \
  test/core/judge/views.c \
  test/core/oracle/exact.c test/core/oracle/exact.h test/core/oracle/noding.c test/core/oracle/oracle.h \
  test/core/oracle/paths.c test/core/oracle/positions.c test/core/oracle/rays.c test/core/oracle/regions.c \
  test/core/support/generate.c test/core/support/generate.h test/core/support/maps.c \
  test/core/support/maps.h test/core/support/script.c test/core/support/script.h test/core/support/support.c \
  test/core/support/support.h
libdriver_a_SOURCES = \
  test/ext/driver.c test/ext/driver.h

check_PROGRAMS = $(core_drivers) $(sqlite_drivers)
EXTRA_PROGRAMS = $(fuzzers)
CLEANFILES = $(fuzzers)
LDADD = liboracle.a libcore.a -lm
with_sqlite = libdriver.a libembedded.a libcore.a -lsqlite3 -lpthread -lm
test_ext_crash_bin_LDADD = $(with_sqlite)
test_ext_fault_bin_LDADD = $(with_sqlite)
test_ext_limits_bin_LDADD = $(with_sqlite)
test_ext_threads_bin_LDADD = $(with_sqlite)
test_format_numbers_bin_LDADD = $(with_sqlite)
test_fuzz_edits_bin_LDFLAGS = -fsanitize=fuzzer
test_fuzz_formats_bin_CPPFLAGS = $(AM_CPPFLAGS) -DSQLITE_CORE
test_fuzz_formats_bin_LDFLAGS = -fsanitize=fuzzer
test_fuzz_formats_bin_LDADD = $(with_sqlite)

run_tests = GEODESIC_EXTENSION='$(abs_builddir)/geodesic.so' $(TCLSH) $(srcdir)/test/all.tcl

# ONLY='ray path' runs just those .test files.
check-local: geodesic.so $(check_PROGRAMS)
	@if test -z '$(ONLY)'; then $(run_tests) $(check_PROGRAMS); \
	else $(run_tests) $$(for name in $(ONLY); do echo $(srcdir)/test/$$name.test; done); fi

check-core: $(core_drivers)
	@$(run_tests) -only $(core_drivers)

check-install:
	@GEODESIC_CHECK_INSTALL=1 $(run_tests) $(srcdir)/test/install.test

# Each of these builds a copy of the sources in variants/, with another compiler or other flags.
variants = check-sanitizers check-threads check-clang check-arm64 coverage fuzz
$(variants):
	+@MAKE='$(MAKE)' $(SHELL) $(srcdir)/test/variant $@

# What check-threads and fuzz make there.
run-threads: test/ext/threads.bin
	@$(run_tests) -only test/ext/threads.bin

run-fuzzers: $(fuzzers)
	@$(SHELL) $(srcdir)/test/fuzz/run $(fuzzers)

# ---- The benchmark. BENCH='ray norway' picks sections and cases, and BENCH=--publish updates the docs.

bench: geodesic.so
	$(PYTHON) -B $(srcdir)/bench/run.py --extension geodesic.so --output bench-output $(BENCH)

clean-local:
	rm -rf variants bench-output

.PHONY: check-core check-install $(variants) run-threads run-fuzzers bench
