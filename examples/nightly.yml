# A GitHub Actions workflow that publishes the feeds as the release "latest" every night.
# Save it as .github/workflows/nightly.yml in your copy of the cis2gtfs repository.
name: Nightly feeds

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

permissions:
  contents: write

concurrency: nightly

jobs:
  publish:
    runs-on: ubuntu-latest
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install .

      # data/ makes the download incremental. feed/ is what the new feed is compared with.
      - uses: actions/cache/restore@v4
        with:
          path: |
            data
            feed
          key: cis2gtfs-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: cis2gtfs-

      # A first download that runs out of time is saved below, and goes on in the next run.
      - run: cis2gtfs fetch data
        timeout-minutes: 320
      - run: cis2gtfs convert data -o feed --strict

      - name: Publish
        run: |
          gh release view latest || gh release create latest --title "Current feeds" --notes ""
          gh release upload latest feed/gtfs.zip feed/netex.zip feed/report.html --clobber

      - uses: actions/cache/save@v4
        if: always()
        with:
          path: |
            data
            feed
          key: cis2gtfs-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: report
          path: feed/report.*
