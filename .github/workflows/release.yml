# Builds the archives, wheels and Debian packages. A tag such as v1.2.3 also puts them in a draft release.
name: release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      # Each is built on its own kind of machine, so that it can be tried there.
      matrix:
        include:
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: ubuntu-22.04-arm, name: linux-aarch64 }
          - { runner: macos-15-intel, name: macos-x86_64 }
          - { runner: macos-15, name: macos-aarch64 }
          - { runner: windows-2022, name: windows-x86_64 }
    runs-on: ${{ matrix.runner }}
    env:
      ARCHIVE: sgrep-${{ matrix.name }}
      CARGO_PROFILE_RELEASE_STRIP: symbols
      # Otherwise the program would need Visual C++'s runtime to be installed.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(cargo pkgid | sed 's/.*[@#]//')"

      - name: Hold the engines to the oracle
        run: cargo test --locked --lib

      - name: Build the wheel
        # maturin's command would leave out the program, which python/backend.py adds. Its backend tags a wheel for
        # this machine alone unless told otherwise.
        run: python -m pip wheel --no-deps --wheel-dir dist --config-settings "build-args=$COMPATIBILITY" .
        env:
          COMPATIBILITY: ${{ runner.os == 'Linux' && '--compatibility manylinux_2_35' || '' }}

      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          test "$(sgrep -c -k2 timeout samples/app.log)" = 4
          python -c 'import sgrep; assert sgrep.compile("receive", edits=2).search("we recieve it")'

      - name: Build the archive
        run: |
          cargo build --release --locked
          mkdir "$ARCHIVE"
          cp -R README.md completions docs man samples "$ARCHIVE"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/sgrep.exe "$ARCHIVE"
            7z a "dist/$ARCHIVE.zip" "$ARCHIVE"
          else
            cp target/release/sgrep "$ARCHIVE"
            tar -czf "dist/$ARCHIVE.tar.gz" "$ARCHIVE"
          fi

      - name: Build and try the Debian package
        if: runner.os == 'Linux'
        run: |
          cargo install --locked cargo-deb
          cargo deb --no-build --output dist/
          sudo dpkg --install dist/*.deb
          test "$(/usr/bin/sgrep -c -k2 timeout samples/app.log)" = 4

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist/
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Draft the release
        run: |
          sha256sum -- * >"$RUNNER_TEMP/SHA256SUMS"
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes -- * "$RUNNER_TEMP/SHA256SUMS"
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
