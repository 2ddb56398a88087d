"""What is released, and for which systems."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAME = "mcp-codegen"
SUMMARY = "Puts a GraphQL API in front of an AI assistant, as MCP tools that run only approved operations"
VERSION: str = tomllib.loads((ROOT / "Cargo.toml").read_text("utf-8"))["workspace"]["package"]["version"]
LICENSE = (ROOT / "LICENSE").read_bytes()
README = (ROOT / "README.md").read_text("utf-8")


@dataclass(frozen=True)
class Platform:
    node: str
    """Node's `process.platform` and `process.arch`."""
    wheel_tags: tuple[str, ...]
    program: str = NAME


@dataclass(frozen=True)
class Binary:
    target: str
    platform: Platform
    content: bytes


# A static program runs with either C library.
LINUX_X64 = Platform("linux-x64", ("manylinux_2_17_x86_64", "musllinux_1_1_x86_64"))
LINUX_ARM64 = Platform("linux-arm64", ("manylinux_2_17_aarch64", "musllinux_1_1_aarch64"))
PLATFORMS = {
    "x86_64-unknown-linux-musl": LINUX_X64,
    "x86_64-unknown-linux-gnu": LINUX_X64,
    "aarch64-unknown-linux-musl": LINUX_ARM64,
    "aarch64-unknown-linux-gnu": LINUX_ARM64,
    "x86_64-apple-darwin": Platform("darwin-x64", ("macosx_10_12_x86_64",)),
    "aarch64-apple-darwin": Platform("darwin-arm64", ("macosx_11_0_arm64",)),
    "x86_64-pc-windows-msvc": Platform("win32-x64", ("win_amd64",), f"{NAME}.exe"),
}
