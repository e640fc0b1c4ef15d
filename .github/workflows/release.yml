# Makes the release tarball from a version tag, tests it on each platform, and attaches it to the run.
#
# NOT YET RUN: this file has never run on GitHub. docs/building.md says which of its commands have been
# run elsewhere. Nothing has been run on an arm64 processor, and nothing at all on macOS.
name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # NOT YET RUN, in any form.
  macos:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 20 }
      - run: |
          brew install cmake eigen arpack openblas libomp dylibbundler
          echo "OpenMP_ROOT=$(brew --prefix libomp)" >> "$GITHUB_ENV"
      - run: npm test
      - name: Put the binary beside its libraries and their licences
        run: |
          folder=further/darwin-arm64
          mkdir -p $folder/licenses
          cp build/Release/fockspace.node $folder
          dylibbundler --bundle-deps --overwrite-files --fix-file $folder/fockspace.node \
            --dest-dir $folder --install-path @loader_path/
          for name in eigen arpack openblas libomp gcc; do
            cat "$(brew --prefix $name)"/{COPYING,LICENSE}* > $folder/licenses/$name.txt 2> /dev/null || true
            test -s $folder/licenses/$name.txt
          done
          cp node_modules/node-addon-api/LICENSE.md $folder/licenses/node-addon-api.txt
      - uses: actions/upload-artifact@v7
        with: { name: further, path: further }

  package:
    needs: macos
    runs-on: ubuntu-24.04
    # Debian 12 sets the floor of glibc.
    container: node:20-bookworm
    env:
      FOCKSPACE_CORPUS: build/corpus
    steps:
      - uses: actions/checkout@v6
      # The corpus is under the GPL, and so lives in a repository of its own. Without it there is no release.
      - name: Require the conformance corpus
        if: vars.CORPUS_REPOSITORY == ''
        run: echo 'Set the variable CORPUS_REPOSITORY to the owner/name of the conformance corpus.' >&2 && exit 1
      - uses: actions/checkout@v6
        with:
          repository: ${{ vars.CORPUS_REPOSITORY }}
          path: ${{ env.FOCKSPACE_CORPUS }}
      - uses: actions/download-artifact@v8
        with: { name: further, path: build/further }
      - run: apt-get update && apt-get install --yes --no-install-recommends g++-aarch64-linux-gnu
      - run: bash .ci/run
      - run: npm run package -- build/further
      - uses: actions/upload-artifact@v7
        with: { name: tarball, path: fockspace-*.tgz }

  emulated:
    needs: package
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with: { name: tarball }
      - run: apt-get update && apt-get install --yes --no-install-recommends g++-aarch64-linux-gnu qemu-user
      - run: npm run test:emulated -- fockspace-*.tgz

  # NOT YET RUN on arm64 or macOS.
  install:
    needs: package
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/setup-node@v6
        with: { node-version: 20 }
      - uses: actions/download-artifact@v8
        with: { name: tarball }
      - run: npm install ./fockspace-*.tgz
      - run: node node_modules/fockspace/examples/hubbard-ring.js | grep -F 'E = -6.92035356'
