# Copy this file to .github/workflows/ in the repository that holds your config and data.
name: Figures

on: [push, workflow_dispatch]

permissions:
  contents: read

env:
  CONFIG: my-study.toml
  SOLOWELL_URL: URL_OF_THE_SOLOWELL_REPOSITORY
  # A fixed commit keeps your figures the same from one run to the next.
  SOLOWELL_COMMIT: FULL_HASH_OF_A_COMMIT

jobs:
  figures:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v5
        id: program
        with:
          path: ~/.cargo/bin/solowell
          key: solowell-${{ env.SOLOWELL_COMMIT }}
      - if: steps.program.outputs.cache-hit != 'true'
        run: |
          rustup toolchain install 1.95 --profile minimal
          cargo +1.95 install --locked --git "$SOLOWELL_URL" --rev "$SOLOWELL_COMMIT" solowell
      - run: solowell reproduce "$CONFIG" --out report && solowell figures report --out report/pdf
      - uses: actions/upload-artifact@v7
        with:
          name: report
          path: report
