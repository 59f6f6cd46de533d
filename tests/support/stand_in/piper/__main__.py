"""It hums for a fixed time for each letter. A model that says 'stuck' or 'broken' makes it so."""

import argparse
import math
import struct
import sys
import time
import wave
from pathlib import Path

parser = argparse.ArgumentParser()
for name in ("model", "input-file", "output-dir", "noise-scale", "noise-w-scale", "sentence-silence"):
    parser.add_argument(f"--{name}", required=True)
options = parser.parse_args()
manner = Path(options.model).read_bytes()
if manner == b"broken":
    sys.exit("The model is not valid")
if manner == b"stuck":
    time.sleep(600)
letter = struct.pack("<560h", *(round(9000 * math.sin(2 * math.pi * n / 40)) for n in range(560)))
for line in filter(str.strip, Path(options.input_file).read_text("utf-8").splitlines()):
    with wave.open(str(Path(options.output_dir) / f"{time.monotonic_ns()}.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(letter * len(line))
