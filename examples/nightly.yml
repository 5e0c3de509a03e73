# A GitHub Actions workflow that publishes the feeds as the release "latest" every night.
# docs/publishing.md says how to set it up, under "Without a server".
name: Nightly feeds

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

permissions:
  contents: write
  actions: write

concurrency: nightly

jobs:
  publish:
    runs-on: ubuntu-latest
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      # GitHub disables a schedule after 60 days without activity. Enabling it starts them again.
      - run: gh api -X PUT "repos/$GITHUB_REPOSITORY/actions/workflows/nightly.yml/enable"
        continue-on-error: true
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install .

      # data/ makes the download incremental. feed/ is what the new feed is compared with.
      - uses: actions/cache/restore@v5
        with:
          path: |
            data
            feed
          key: cis2gtfs-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: cis2gtfs-

      # A first download that runs out of time is saved below, and goes on in the next run.
      - run: cis2gtfs fetch data --prune --config examples/cis2gtfs.toml
        timeout-minutes: 320
      - id: convert
        run: |
          rm -f feed/report.html
          # Restored files count as changed, so a cache would not be used.
          cis2gtfs convert data -o feed --strict --from today-1 --no-cache \
            --config examples/cis2gtfs.toml

      # `--clobber` deletes before it uploads, so each file goes up under another name first.
      - name: Publish
        run: |
          gh release view latest || gh release create latest --title "Current feeds" --notes ""
          asset() {
            gh release view latest --json assets --jq ".assets[] | select(.name == \"$1\").apiUrl"
          }
          files="gtfs.zip netex.zip report.html"
          for name in $files; do
            cp "feed/$name" "new-$name"
            gh release upload latest "new-$name" --clobber
          done
          for name in $files; do
            old=$(asset "$name")
            new=$(asset "new-$name")
            if [ -n "$old" ]; then gh api -X DELETE "$old"; fi
            gh api -X PATCH "$new" -f name="$name" --silent
          done

      # A step runs only if all before it succeeded. So the monitor hears nothing of a failed night.
      - name: Heartbeat
        env:
          HEARTBEAT_URL: ${{ secrets.HEARTBEAT_URL }}
        run: |
          test -z "$HEARTBEAT_URL" || curl --fail --silent --show-error --max-time 30 --retry 3 "$HEARTBEAT_URL"

      - uses: actions/cache/save@v5
        if: always()
        with:
          path: |
            data
            feed
          key: cis2gtfs-${{ github.run_id }}-${{ github.run_attempt }}
      # Only a conversion that ran has a report of this night.
      - uses: actions/upload-artifact@v6
        if: failure() && steps.convert.outcome == 'failure'
        with:
          name: report
          path: feed/report.html
