name: Publish the reports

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
    timeout-minutes: 10
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - name: Add a front page that leads to each committed report
        working-directory: reports
        run: |
          {
            echo '<!DOCTYPE html><meta charset="utf-8"><title>solowell</title><h1>The reports of solowell</h1>'
            for report in */; do echo "<p><a href=\"${report}index.html\">${report%/}</a></p>"; done
          } > index.html
      - uses: actions/upload-pages-artifact@v5
        with:
          path: reports
      - id: deployment
        uses: actions/deploy-pages@v5
