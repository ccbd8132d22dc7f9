#!/usr/bin/env bash
# Checks the two ways in which a release reaches users: `cargo install` from git, and the packages.
# Each binary must reproduce the committed results in an empty folder. It tests the last commit.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target

reproduces() {
    (cd "$(mktemp -d -p "$work")" && "$1" reproduce --out . >/dev/null && cmp dissertation.json "$work/clone/results/dissertation.json")
}

git clone --quiet "$project" "$work/clone"
cargo install --quiet --locked --git "file://$work/clone" --root "$work/installed" flashsweep
reproduces "$work/installed/bin/flashsweep"

(cd "$work/clone" && cargo package --quiet --workspace)
mkdir "$work/unpacked"
patches=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    name=$(basename "$package" .crate)
    name=${name%-*}
    mkdir "$work/unpacked/$name"
    tar -xzf "$package" -C "$work/unpacked/$name" --strip-components=1
    [ "$name" = flashsweep ] || patches+=(--config "patch.crates-io.$name.path='$work/unpacked/$name'")
done
cargo install --quiet "${patches[@]}" --path "$work/unpacked/flashsweep" --root "$work/packaged"
reproduces "$work/packaged/bin/flashsweep"
echo "both builds reproduce the committed results"
