#!/usr/bin/env bash
# Renders the frames in docs/images, and the start page's in assets/previews.
# Usage: tools/manual_frames.sh WINCHCOMBE_FOLDER
set -e
root="$(cd "$(dirname "$0")/.." && pwd)"
work="$(mktemp -d)"
trap 'rm -r "$work"' EXIT
for shot in approach flight stations orbit summary journey witness chase radiant fall; do
  "$root/scripts/run" still "$1" --dark-flight --shot "$shot" --size 1440x810 -o "$root/docs/images/$shot.jpg"
done
for name in spmn160819 spmn251019b winchcombe; do
  "$root/scripts/run" demo "$name" -o "$work" --size 320x180 --fps 1
  "$root/scripts/run" still "$work/demo-$name.fireball" --size 640x360 -o "$root/assets/previews/$name.jpg"
done
"$root/scripts/run" still "$work/demo-spmn160819.fireball" --size 1600x900 -o "$root/docs/images/demo.jpg"
