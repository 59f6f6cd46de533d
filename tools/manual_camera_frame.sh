#!/usr/bin/env bash
# Measures the three recordings of 2023 CX1, and renders docs/images/camera.jpg from them.
# Usage: tools/manual_camera_frame.sh FOLDER_OF_FF_FILES
set -e
root="$(cd "$(dirname "$0")/.." && pwd)"
work="$(mktemp -d)"
trap 'rm -r "$work"' EXIT
while read -r name lat lon elevation; do
  "$root/scripts/run" measure "$1/FF_$name"*.fits* --lat "$lat" --lon "$lon" --elevation "$elevation" -o "$work/$name.ecsv" </dev/null
done <<'SITES'
UK0045_20230213_025908 51.2364178 -0.1625798 112
UK0079_20230213_025906 50.784372 0.080376 16
UK008T_20230213_025907 50.9152 -0.4538 48
SITES
"$root/scripts/run" still "$work" --shot camera --camera UK0079 --size 1600x900 -o "$root/docs/images/camera.jpg"
