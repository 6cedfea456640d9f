AC_PREREQ([2.69])
AC_INIT([sqlite-geodesic], [0.1.0])

# Autoconf tidies up with `rm -f core ...`, which complains about the folder of that name and stops short.
rm() {
  if test "$1 $2" = "-f core"; then shift 2; set -- -f "$[@]"; fi
  command rm "$[@]"
}

AC_CONFIG_SRCDIR([core/scene.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_CHECK_TOOL([OBJCOPY], [objcopy], [false])
AC_CHECK_PROGS([TCLSH], [tclsh tclsh8.6], [tclsh])
AC_CACHE_CHECK([for a Python that loads SQLite extensions, for the benchmark], [ac_cv_path_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
    ["$ac_path_PYTHON" -c 'import sqlite3; sqlite3.Connection.load_extension' 2>/dev/null &&
       ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
    [ac_cv_path_PYTHON=python3])])
AC_SUBST([PYTHON], [$ac_cv_path_PYTHON])

AC_CHECK_TYPE([__int128], [],
  [AC_MSG_ERROR([the exact predicates need __int128: use gcc or clang for a 64-bit target])])
AC_CHECK_HEADER([sqlite3ext.h], [],
  [AC_MSG_ERROR([sqlite3ext.h is missing: install SQLite's headers (Debian: libsqlite3-dev)])])
AC_COMPILE_IFELSE(
  [AC_LANG_PROGRAM([[#include <sqlite3.h>]], [[char recent[SQLITE_VERSION_NUMBER >= 3040000 ? 1 : -1];]])], [],
  [AC_MSG_ERROR([SQLite's headers must be those of 3.40 or later])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [WERROR=-Werror])
AC_SUBST([WERROR])

# Hiding the static library's internal symbols takes objcopy.
AM_CONDITIONAL([STATIC_LIBRARY], [test "x$OBJCOPY" != xfalse])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
