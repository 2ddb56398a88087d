# A version tag builds every package, pushes the image, and drafts a release. Run by hand, it only builds.
# The variable IMAGE names the image, and the secrets IMAGE_USER and IMAGE_TOKEN may push it.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  compile:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
      AWS_LC_SYS_PREBUILT_NASM: "1"
      CC_aarch64_unknown_linux_musl: musl-gcc
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes musl-tools
      - run: rustup target add "$TARGET"
      - run: python packaging/build.py --target "$TARGET"
      - name: Run it, and hold its version to the tag
        run: |
          version=$(target/dist/binaries/"$TARGET"/mcp-codegen --version)
          [ "$GITHUB_REF_TYPE" != tag ] || [ "v${version##* }" = "$GITHUB_REF_NAME" ]
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: target/dist/binaries

  pack:
    needs: compile
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      IMAGE: ${{ vars.IMAGE || 'mcp-codegen' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { path: target/dist/binaries, merge-multiple: true }
      - run: python3 packaging/build.py --pack-only --repository "$GITHUB_REPOSITORY" --image "$IMAGE"
      - name: Lay out the image's programs
        run: |
          install -D target/dist/binaries/x86_64-unknown-linux-musl/mcp-codegen image/amd64/mcp-codegen
          install -D target/dist/binaries/aarch64-unknown-linux-musl/mcp-codegen image/arm64/mcp-codegen
          rm -r target/dist/binaries
      - uses: actions/upload-artifact@v4
        with: { name: packages, path: target/dist }
      - uses: docker/setup-buildx-action@v3
      - name: Build the image, and for a tag push it and draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          IMAGE_USER: ${{ secrets.IMAGE_USER }}
          IMAGE_TOKEN: ${{ secrets.IMAGE_TOKEN }}
        run: |
          image=$(jq -r '.packages[] | select(.registryType == "oci").identifier' target/dist/server.json)
          build=(docker buildx build --platform linux/amd64,linux/arm64 --file packaging/Dockerfile --tag "$image"
            --label "io.modelcontextprotocol.server.name=$(jq -r .name target/dist/server.json)")
          if [ "$GITHUB_REF_TYPE" != tag ]; then exec "${build[@]}" image; fi
          docker login "${image%%/*}" --username "$IMAGE_USER" --password-stdin <<<"$IMAGE_TOKEN"
          "${build[@]}" --push image
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes target/dist/*
