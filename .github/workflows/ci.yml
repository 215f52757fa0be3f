name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal --component rustfmt,clippy && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - uses: mamba-org/setup-micromamba@v2
      - name: Tests, lints, and every committed report against the code
        run: bash .ci/run
      # After a pass, the committed reports are byte for byte what the code gives.
      - name: Regenerate the reports, to show what changed
        if: failure()
        run: cargo xtask reproduce paper extended linked && cargo xtask compare && cargo xtask panel
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: reports
          path: reports

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      # The check comes first, since the next command would overwrite what it checks.
      - run: cargo xtask reproduce --check
      - run: cargo xtask reproduce
        if: ${{ !cancelled() }}
      - run: cargo test --workspace
        if: ${{ !cancelled() }}
