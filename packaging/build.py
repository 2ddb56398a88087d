#!/usr/bin/env python3
"""Builds the CLI, and packs it: an npm package, and for each platform a wheel and an archive with its checksum."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import formats
import registry
from release import NAME, PLATFORMS, ROOT, Binary

TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")


def host() -> str:
    report = subprocess.run(["rustc", "-vV"], cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return next(line.removeprefix("host: ") for line in report.splitlines() if line.startswith("host: "))


def compile_into(binaries: Path, target: str) -> None:
    if target not in PLATFORMS:
        sys.exit(f"error: {target} is not packaged; pass --target with one of {', '.join(PLATFORMS)}")
    # With the C runtime linked in, it needs no library of the system that it runs on.
    flags = [] if "apple" in target else ["-Ctarget-feature=+crt-static"]
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    flags += [f"--remap-path-prefix={cargo_home}=cargo", f"--remap-path-prefix={ROOT}=."]
    # Slower to build than `cargo install`, which nobody who installs a package waits for.
    profile = {"STRIP": "symbols", "LTO": "fat", "CODEGEN_UNITS": "1"}
    env = {**os.environ, "CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags)}
    env |= {f"CARGO_PROFILE_RELEASE_{key}": value for key, value in profile.items()}
    command = ["cargo", "build", "--locked", "--release", "--package", f"{NAME}-cli", "--target", target]
    subprocess.run(command, cwd=ROOT, env=env, check=True)
    (binaries / target).mkdir(parents=True, exist_ok=True)
    shutil.copy(TARGET / target / "release" / PLATFORMS[target].program, binaries / target)


def found_in(binaries: Path) -> list[Binary]:
    """One for each system: musl's where there is glibc's too."""
    found: dict[str, Binary] = {}
    for target, platform in PLATFORMS.items():
        path = binaries / target / platform.program
        if path.is_file():
            found.setdefault(platform.node, Binary(target, platform, path.read_bytes()))
    if not found:
        sys.exit(f"error: there is no program in {binaries}; put each at TARGET/{NAME}, or leave out --pack-only")
    return list(found.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=TARGET / "dist", help="default: target/dist")
    parser.add_argument("--target", help="the Rust target to compile for; default: this system")
    parser.add_argument("--pack-only", action="store_true", help="pack what is in OUT/binaries/TARGET")
    parser.add_argument("--repository", metavar="OWNER/NAME", help="on GitHub; with it, server.json is written")
    parser.add_argument("--image", help="the container image to list in server.json, without a tag")
    args = parser.parse_args()
    if args.repository and args.repository.count("/") != 1:
        parser.error("--repository takes OWNER/NAME")
    if not args.pack_only:
        compile_into(args.out / "binaries", args.target or host())
    binaries = found_in(args.out / "binaries")
    files = formats.npm(binaries, args.repository)
    for binary in binaries:
        files |= formats.wheel(binary, args.repository) | formats.archive(binary)
    if args.repository:
        files["server.json"] = registry.server_json(args.repository, args.image)
    for name, content in files.items():
        (args.out / name).write_bytes(content)
        print(args.out / name)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
