# This workflow has not been run. `.ci/run` is the check that has.
name: Tests
on: [push, pull_request]
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python run.py test ${{ runner.os != 'Linux' && '--quick' || '' }}
      - if: runner.os == 'Linux'
        run: . .venv/bin/activate && ruff check . && mypy && lint-imports
      - if: runner.os == 'Windows'
        run: python tests/windows/check.py
