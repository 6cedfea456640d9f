# ---- Files

include core/files.am
include ext/files.am
include test/files.am
include bench/files.am
include docs/files.am
include sql/files.am
include bindings/files.am

EXTRA_DIST = ARCHITECTURE.md LICENSE quickstart $(test_files) $(sql_files) $(doc_files) $(bench_files) \
  $(binding_files) package.json pyproject.toml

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

# ---- Other forms: see docs/install.md

amalgamate = $(SHELL) $(srcdir)/bindings/amalgamation/generate

amalgamation:
	$(amalgamate) .

dist-hook:
	$(amalgamate) $(distdir)

# RELEASE=--help lists the options.
release:
	+@MAKE='$(MAKE)' CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' $(PYTHON) -B $(srcdir)/bindings/release.py $(RELEASE)

# ---- Tests

fuzzers = test/fuzz/edits.bin test/fuzz/formats.bin test/fuzz/saved.bin

check_LIBRARIES = liboracle.a libdriver.a
liboracle_a_SOURCES = $(oracle_files)
libdriver_a_SOURCES = test/ext/driver.c test/ext/driver.h

check_PROGRAMS = $(core_drivers) $(sqlite_drivers)
EXTRA_PROGRAMS = $(fuzzers)
CLEANFILES = $(fuzzers) geodesic.c geodesic.h
LDADD = liboracle.a libcore.a -lm
with_sqlite = libdriver.a libembedded.a libcore.a -lsqlite3 -lpthread -lm
test_core_readers_bin_LDADD = $(LDADD) -lpthread
test_fuzz_edits_bin_LDFLAGS = -fsanitize=fuzzer
test_fuzz_saved_bin_LDFLAGS = -fsanitize=fuzzer
test_fuzz_formats_bin_CPPFLAGS = $(AM_CPPFLAGS) -DSQLITE_CORE
test_fuzz_formats_bin_LDFLAGS = -fsanitize=fuzzer
test_fuzz_formats_bin_LDADD = $(with_sqlite)

# A folder of seeds, which make's built-in rule would try to compile from formats.c.
test/fuzz/formats: ;

run_tests = GEODESIC_EXTENSION='$(abs_builddir)/geodesic.so' $(TCLSH) $(srcdir)/test/all.tcl

# ONLY='ray path' runs just those .test files.
check-local: geodesic.so $(check_PROGRAMS)
	@if test -z '$(ONLY)'; then $(run_tests) $(check_PROGRAMS); \
	else $(run_tests) $$(for name in $(ONLY); do echo $(srcdir)/test/$$name.test; done); fi

check-core: $(core_drivers)
	@$(run_tests) -only $(core_drivers)

check-install:
	@GEODESIC_CHECK_INSTALL=1 $(run_tests) $(srcdir)/test/install.test

# These two test what `make release` left.
check-release:
	@GEODESIC_RELEASE='$(abs_builddir)/release' $(run_tests) $(srcdir)/test/release/*.test

check-windows:
	@GEODESIC_EXTENSION='$(abs_builddir)/release/win32-x64/geodesic.dll' GEODESIC_TCLSH=tclsh.exe \
	  GEODESIC_SCRIPT_PREFIX='$(abs_srcdir)/test/release/wine' $(TCLSH) $(srcdir)/test/all.tcl

# Each of these builds a copy of the sources in variants/, with another compiler or other flags.
variants = check-sanitizers check-threads check-clang check-arm64 coverage fuzz
$(variants):
	+@MAKE='$(MAKE)' $(SHELL) $(srcdir)/test/variant $@

# What check-threads and fuzz make there.
run-threads: test/core/readers.bin test/ext/threads.bin
	@$(run_tests) -only test/core/readers.bin test/ext/threads.bin

run-fuzzers: $(fuzzers)
	@$(SHELL) $(srcdir)/test/fuzz/run $(fuzzers)

# ---- For browsers

include bindings/wasm/rules.am
include playground/rules.am

# ---- The benchmark. BENCH='ray norway' picks sections and cases, and BENCH=--publish updates the docs.

bench: geodesic.so
	$(PYTHON) -B $(srcdir)/bench/run.py --extension geodesic.so --output bench-output $(BENCH)

clean-local:
	rm -rf release variants bench-output

.PHONY: amalgamation release check-core check-install check-release check-windows \
  $(variants) run-threads run-fuzzers bench
