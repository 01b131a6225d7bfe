# This workflow has never been run. docs/evidence/platforms.md says what has.
name: Systems

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: ubuntu-latest
          - system: macos-latest
          # Some of the command's tests expect Unix paths, and ledgers that are tidied under a lock.
          - system: windows-latest
            except: --exclude cepstra-cli
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo test --workspace --locked ${{ matrix.except }}
      - run: cargo xtask regress
      - run: cargo run --locked -p cepstra-cli -- extract samples/synthetic-speech.wav -o target/out.npy
      - name: Build the C library and its example
        run: |
          cargo xtask c
          cmake -S crates/c/example -B target/example -DCMAKE_PREFIX_PATH="$GITHUB_WORKSPACE/target/c"
          cmake --build target/example --config Release
