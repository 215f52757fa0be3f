name: Release

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          rust-toolchain: "1.95"
          manylinux: "2_28"
      - name: Install the wheel, and test it
        shell: bash
        run: |
          python -m pip install dist/*.whl pytest pyarrow arviz matplotlib polars ipykernel nbclient
          python -m pytest
          solowell --version
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  source:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: python -m pip install maturin && maturin sdist --out "$RUNNER_TEMP/dist"
      - name: Install the source distribution outside the checkout, and use it
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install dist/*.tar.gz
          solowell evidence
      - uses: actions/upload-artifact@v7
        with:
          name: source
          path: ${{ runner.temp }}/dist

  page:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: sudo apt-get update && sudo apt-get install -y clang llvm
      - run: cargo xtask web
      - uses: actions/upload-artifact@v7
        with:
          name: page
          path: target/web/solowell.html
      - name: Attach the page to the tag's release
        if: github.ref_type == 'tag'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1 || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" target/web/solowell.html --clobber
