# ---- Files

core_files = \
  core/scene.h core/sites.h \
  core/base/array.h core/base/grid.c core/base/grid.h core/base/host.c core/base/host.h core/base/shape.h

ext_files = \
  ext/format/number.h ext/format/read.h ext/format/write.h \
  ext/function/functions.h

test_files = \
  test/all.tcl test/coverage.awk test/harness.tcl test/variant

sql_files =

doc_files =

bench_files =

EXTRA_DIST = LICENSE quickstart $(test_files) $(sql_files) $(doc_files) $(bench_files)

# ---- The extension

AM_CPPFLAGS = -I$(srcdir)
# A fused multiply-add would make lengths differ between machines, and break the filters' error bounds.
AM_CFLAGS = -std=c11 -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno \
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

# ---- Tests

# The brute-force oracle, the judges that compare the core with it, and the scripts that both play.
check_LIBRARIES = liboracle.a
liboracle_a_SOURCES = \
  test/core/oracle/exact.c test/core/oracle/exact.h test/core/oracle/noding.c test/core/oracle/oracle.h \
  test/core/oracle/paths.c test/core/oracle/positions.c test/core/oracle/rays.c test/core/oracle/regions.c \
  test/core/judge/partitions.c test/core/judge/paths.c test/core/judge/points.c test/core/judge/rays.c \
  test/core/judge/shrink.c test/core/judge/subdivision.c test/core/judge/trial.c test/core/judge/trial.h \
  test/core/judge/views.c test/core/support/generate.c test/core/support/generate.h test/core/support/maps.c \
  test/core/support/maps.h test/core/support/script.c test/core/support/script.h test/core/support/support.c \
  test/core/support/support.h

core_drivers = test/core/lattice test/core/real test/core/faults test/core/bounds test/core/limits \
  test/core/replay
sqlite_drivers =
check_PROGRAMS = $(core_drivers) $(sqlite_drivers)
LDADD = liboracle.a libcore.a -lm
embedded = libembedded.a libcore.a -lsqlite3 -lm

run_tests = GEODESIC_EXTENSION='$(abs_builddir)/geodesic.so' $(TCLSH) $(srcdir)/test/all.tcl

check-local: geodesic.so $(check_PROGRAMS)
	@$(run_tests) $(check_PROGRAMS)

check-core: $(core_drivers)
	@$(run_tests) -only $(core_drivers)

# Each of these builds a copy of the sources in variants/, with another compiler or other flags.
check-sanitizers check-threads check-clang check-arm64 coverage fuzz:
	+@MAKE='$(MAKE)' $(SHELL) $(srcdir)/test/variant $@

clean-local:
	rm -rf variants

.PHONY: check-core check-sanitizers check-threads check-clang check-arm64 coverage fuzz
