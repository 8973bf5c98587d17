# This workflow has never been run: see docs/platforms.md.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # .ci/run is written for Debian.
    container:
      image: node:20-bookworm
      # Reaps the processes that tests leave to end by themselves.
      options: --init
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          # The upgrade tests build the first release.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci --ignore-scripts
      # The verbose reporter gives the reason for each skipped test.
      - run: npm test -- --reporter=verbose
      - if: ${{ !cancelled() && runner.os == 'Windows' }}
        run: npm run check:windows
