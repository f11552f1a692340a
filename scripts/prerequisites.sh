#!/bin/sh
# Makes sure that truetail can be built. On Debian and its relatives it installs what is missing;
# elsewhere it says what to install. With the argument `python`, it also provides for the benchmarks.
set -eu

minimum=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$(dirname "$0")/../Cargo.toml")
if ! command -v cargo >/dev/null 2>&1; then
    echo "truetail needs Rust $minimum or later, and cargo was not found. Install it with rustup." >&2
    exit 1
fi

# GMP and MPFR are built from source, which takes these programs.
missing=
for need in cc:build-essential make:make m4:m4 diff:diffutils; do
    command -v "${need%%:*}" >/dev/null 2>&1 || missing="$missing ${need##*:}"
done
if [ "${1:-}" = python ] && ! python3 -c 'import ensurepip' >/dev/null 2>&1; then
    missing="$missing python3-venv"
fi
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null 2>&1; then
    echo "Building GMP needs a C compiler, make, m4 and diff. Missing here:$missing." >&2
    echo "Fedora: dnf install gcc make m4 diffutils. macOS: xcode-select --install; brew install m4." >&2
    exit 1
fi
as_root=
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null 2>&1; then
        echo "Building GMP needs packages that are missing. As root, run: apt-get install$missing" >&2
        exit 1
    fi
    as_root=sudo
fi
echo "Installing$missing with apt-get. The first build of GMP takes about five minutes."
$as_root apt-get update -qq || echo "The package lists could not be refreshed; trying the old ones." >&2
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing
