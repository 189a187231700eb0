# This workflow has not been run yet.
name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    name: ${{ matrix.task }} on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15, windows-2025]
        task: [test, bundle]
        include:
          - {system: ubuntu-24.04, task: lint}
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep the line endings of the sample files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/requirements*.txt
      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 \
            libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core
      - name: Show Qt the fonts, which it does not find on Windows without a display
        if: runner.os == 'Windows' && matrix.task == 'test'
        run: echo 'QT_QPA_FONTDIR=C:\Windows\Fonts' >> "$GITHUB_ENV"
      - run: python packaging/run.py ${{ matrix.task }}
      - name: Pack the bundle, with its links and permissions
        if: matrix.task == 'bundle'
        run: tar -czf ceap-gui.tar.gz -C dist ceap-gui
      - uses: actions/upload-artifact@v4
        if: matrix.task == 'bundle'
        with:
          name: ceap-gui-${{ matrix.system }}
          path: ceap-gui.tar.gz
          compression-level: 0
