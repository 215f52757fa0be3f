name: Fresh FRED data

on:
  workflow_dispatch:
    inputs:
      series:
        description: FRED id of a series in levels
        default: GDPC1
        required: true

permissions:
  contents: read

jobs:
  rerun:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      # Without the secret, the download is keyless.
      - run: cargo xtask reproduce configs/fred-example.toml --series "$SERIES" --out reports/fresh
        env:
          SERIES: ${{ inputs.series }}
          FRED_API_KEY: ${{ secrets.FRED_API_KEY }}
      - uses: actions/upload-artifact@v7
        with:
          name: fresh-report
          path: reports/fresh
