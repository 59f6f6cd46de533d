"""Whether a speech-to-text model hears every figure of the narration rightly.

    python benchmarks/narration_check.py VOICE WHISPER_PYTHON WHISPER_MODEL

WHISPER_PYTHON is an interpreter that has torch, transformers and numpy. Each sentence that holds a figure is
transcribed alone, with no prompt, and each figure must be heard in its order and with its unit.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import wave
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

import studio
from studio.export.narration.narrating import narrated
from studio.export.narration.speaking import spoken_sounds, utterances
from studio.reduction.builtin import built_in_event
from studio.scene.cut import cut_scene
from studio.scene.director import shot_for
from studio.scene.edits import with_audience
from studio.scene.project import Project
from studio.scene.words import COUNTS

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
EVENTS = {
    "Winchcombe": (lambda: studio.load(DATA / "winchcombe"), {}),
    "The demo": (lambda: Project(event=built_in_event("spmn160819")), {}),
    "Chelyabinsk, imperial": (
        lambda: studio.load(DATA / "solved" / "cneos.csv", time="2013-02-15T03:20:26"),
        {"units": "imperial"},
    ),
    "DFN 2014, local time": (lambda: studio.load(DATA / "dfn_2014"), {"clock": "local"}),
}
LISTENER = """
import json, sys
import numpy as np
from transformers import WhisperForConditionalGeneration, WhisperProcessor
processor, model = (kind.from_pretrained(sys.argv[1]) for kind in (WhisperProcessor, WhisperForConditionalGeneration))
for path in sys.argv[2:]:
    features = processor(np.load(path), sampling_rate=16000, return_tensors="pt").input_features
    tokens = model.generate(features, language="en", task="transcribe")
    print(json.dumps(processor.batch_decode(tokens, skip_special_tokens=True)[0].strip()), flush=True)
"""
UNITS = {
    "km/s": r"(?:km|kilomet\w+)(?:/s| per second)",
    "km/h": r"(?:km|kilomet\w+)(?:/h| per hour)",
    "miles/s": r"miles per second",
    "mph": r"(?:mph|miles per hour)",
    "km": r"(?:km|kilomet\w+)\b(?!/| per)",
    "miles": r"miles\b(?! per)",
    "°": r"(?:°|degrees?)",
    "UTC": r"(?:utc|universal time)",
}
SMALL = "zero one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
FIGURE = re.compile(
    r"(?P<day>\d+) (?P<month>[A-Z][a-z]+) (?P<year>\d{4})|(?P<hour>\d\d):(?P<minute>\d\d) (?P<clock>UTC|local time)"
    rf"|(?P<number>\d[\d,]*(?:\.\d+)?|{'|'.join(COUNTS)})(?: ?(?P<unit>km/[sh]|miles/s|°|[a-z]+))"
)


def pattern_of(figure: re.Match[str]) -> str:
    """The ways in which a transcript may write a figure. They are made from its digits, not from its spoken words."""
    if figure["day"]:
        day, month = rf"{figure['day']}(?:st|nd|rd|th)?", figure["month"]
        return rf"(?:{day}(?: of)? {month}|{month} {day}),? {figure['year']}"
    if figure["hour"]:
        hour, minute = int(figure["hour"]), figure["minute"]
        if figure["clock"] == "UTC":
            return rf"0?{hour}[:. -]?{minute},? {UNITS['UTC']}"
        half = r"(?:in the morning|at night|a\.?m\.?)" if hour < 12 else r"(?:in the (?:afternoon|evening)|p\.?m\.?)"
        return rf"{(hour - 1) % 12 + 1}[:. -]?{minute} ?{half},? local time"
    written = figure["number"]
    value = COUNTS.index(written) + 2 if written in COUNTS else float(written.replace(",", ""))
    forms = [re.escape(f"{value:g}"), re.escape(f"{value:,g}"), *[SMALL[n] for n in range(13) if n == value]]
    return rf"(?:{'|'.join(forms)}) ?{UNITS.get(figure['unit'], figure['unit'])}"


def judged(written: str, heard: str) -> Iterator[tuple[str, bool]]:
    at = 0
    for figure in FIGURE.finditer(written):
        found = re.compile(rf"(?<![\w.])(?<!\d,){pattern_of(figure)}(?!\d)", re.IGNORECASE).search(heard, at)
        at = found.end() if found else at
        yield figure[0], bool(found)


def falsified(written: str) -> str:
    """The sentence with the last digit of every number changed, which the comparison must not accept."""
    wrong = re.sub(r"\d(?![.,]?\d)", lambda digit: str((int(digit[0]) + 1) % 10), written)
    return re.sub("|".join(COUNTS), lambda count: COUNTS[COUNTS.index(count[0]) - 1], wrong)


def sentences_of(project: Project, audience: dict[str, str], voice: str) -> Iterator[tuple[str, np.ndarray]]:
    """The sentences with figures of the director's film and a witness's shot, with their sound at 16 kHz."""
    scene = cut_scene(project)[0]
    film = scene.film.but(shots=(*scene.film.shots, shot_for("witness", scene.stage.solution)))
    scene = cut_scene(narrated(project.but(film=with_audience(film, **audience)), voice))[0]
    for sound, each in zip(spoken_sounds(scene), utterances(scene), strict=True):
        assert not re.search(r"\d", FIGURE.sub("", each.line.written)), f"a figure goes unchecked: {each.line.written}"
        if FIGURE.search(each.line.written):
            with wave.open(sound.path) as file:
                samples = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
                yield each.line.written, resample_poly(samples, 16000, file.getframerate()).astype(np.float32)


def transcribed(sounds: list[np.ndarray], python: str, model: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{number}.npy" for number in range(len(sounds))]
        for path, samples in zip(paths, sounds, strict=True):
            np.save(path, samples)
        lines = subprocess.run([python, "-c", LISTENER, model, *paths], check=True, stdout=subprocess.PIPE).stdout
    return [json.loads(line) for line in lines.splitlines()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("voice", "whisper_python", "whisper_model"):
        parser.add_argument(name)
    options = parser.parse_args()
    spoken = [
        (name, *sentence)
        for name, (load, audience) in EVENTS.items()
        for sentence in sentences_of(load(), audience, options.voice)
    ]
    transcripts = transcribed([sound for *_, sound in spoken], options.whisper_python, options.whisper_model)
    scores: dict[str, list[bool]] = {name: [] for name in EVENTS}
    fooled = 0
    for (name, written, _), heard in zip(spoken, transcripts, strict=True):
        verdicts = list(judged(written, heard))
        scores[name] += [is_right for _, is_right in verdicts]
        fooled += sum(is_right for _, is_right in judged(falsified(written), heard))
        missed = [figure for figure, is_right in verdicts if not is_right]
        print(f"said:  {written}\nheard: {heard}" + (f"\nMISSED: {', '.join(missed)}" if missed else ""))
    for name, verdicts in scores.items():
        print(f"{name}: {sum(verdicts)} of {len(verdicts)} figures were heard rightly")
    print(f"With every figure falsified, {fooled} were accepted")
    return int(fooled or not all(map(all, scores.values())))


if __name__ == "__main__":
    sys.exit(main())
