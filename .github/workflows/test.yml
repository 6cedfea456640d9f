# Tests and `make release` on Linux, macOS and Windows. It publishes nothing: each run only keeps its artefacts.
# actionlint accepts this file, but it has not yet been run.
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y gcc-aarch64-linux-gnu gcc-mingw-w64-x86-64-win32
      - run: ./quickstart check
      - run: make -C build release
      - run: make -C build check-release
      - uses: actions/upload-artifact@v4
        with:
          name: release-from-linux
          path: build/release

  macos:
    runs-on: macos-14
    steps:
      - uses: actions/checkout@v4
      # The system's own SQLite loads no extensions.
      - run: brew install autoconf automake sqlite
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: hosts
          create-args: tk=8.6 sqlite
      - name: Build
        run: |
          autoreconf --install
          mkdir build && cd build
          sqlite=$(brew --prefix sqlite)
          ../configure CPPFLAGS="-I$sqlite/include" LDFLAGS="-L$sqlite/lib"
          make release
      - run: make -C build -j3 check-core
      - name: Run the SQL tests on the released library
        shell: bash -el {0}
        run: GEODESIC_EXTENSION=build/release/darwin-arm64/geodesic.dylib tclsh test/all.tcl
      - uses: actions/upload-artifact@v4
        with:
          name: release-from-macos
          path: build/release

  windows:
    runs-on: windows-2022
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with:
          msystem: MINGW64
          install: autoconf automake make mingw-w64-x86_64-gcc mingw-w64-x86_64-python mingw-w64-x86_64-sqlite3
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: hosts
          create-args: tk=8.6 sqlite
          init-shell: powershell
      - name: Build
        shell: msys2 {0}
        run: |
          autoreconf --install
          mkdir build && cd build
          ../configure
          make release
      - name: Run the SQL tests on the released library
        shell: pwsh
        env:
          GEODESIC_EXTENSION: build/release/win32-x64/geodesic.dll
        run: tclsh test/all.tcl
      - uses: actions/upload-artifact@v4
        with:
          name: release-from-windows
          path: build/release
