name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: actions/cache@v4
        with:
          path: ~/.cache/acacia-db
          key: vscode-${{ hashFiles('test/editor/support/install.ts') }}
      - run: npm run build
      - run: npm run lint
      - run: npm run types
      - run: npm test
      - run: xvfb-run -a npm run test:editor
        env:
          ACACIA_VSCODE: desktop
      - run: npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: vsix
          path: '*.vsix'
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: screenshots
          path: out/editor/screenshots
