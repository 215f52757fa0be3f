name: Publish the web page and the reports

# The repository's Pages source must be set to GitHub Actions.
on: workflow_dispatch

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: sudo apt-get update && sudo apt-get install -y clang llvm
      - run: cargo xtask web && cp target/web/solowell.html reports/
      - name: Add a front page that leads to the web page and to each committed report
        working-directory: reports
        run: |
          {
            echo '<!DOCTYPE html><meta charset="utf-8"><title>solowell</title><h1>solowell</h1>'
            echo '<p><a href="solowell.html">Test your own series, in the browser</a></p>'
            for report in */; do echo "<p><a href=\"${report}index.html\">${report%/}</a></p>"; done
          } > index.html
      - uses: actions/upload-pages-artifact@v5
        with:
          path: reports
      - id: deployment
        uses: actions/deploy-pages@v5
