"""Where the synthetic voice would talk over a recorded one."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from studio.export.sound.recording import Recording
from studio.export.sound.samples import HOP_S
from studio.export.sound.strand import Strand
from studio.reduction.references import listed
from studio.scene.film import Film
from studio.scene.narration.timing import Utterance

Clashes = dict[int, str]
"""The name of the recording that each shot's words talk over."""
_LEAST_S = 0.15
"""Two voices that touch for less than a syllable do not clash."""
_MOST_LISTED = 6


def clashes_in(film: Film, said: list[Utterance], recording: Callable[[str], Recording | None]) -> Clashes:
    """Words that fall in a pause of a recording do not clash with it."""
    found: Clashes = {}
    for sound in film.sounds if said else ():
        if sound.role == "voice" and not sound.muted and (heard := recording(sound.path)):
            times_s = Strand(sound, heard, film.duration_s).speech_hops * HOP_S
            for each in said:
                first, last = np.searchsorted(times_s, (each.start_s, each.end_s))
                if (last - first) * HOP_S >= _LEAST_S:
                    found.setdefault(each.shot, Path(sound.path).name)
    return found


def in_words(clashes: Clashes) -> str:
    """The end of a sentence, such as 'voice.wav in shots 1 and 3'."""
    names, numbers = set(clashes.values()), [str(index + 1) for index in sorted(clashes)]
    shot = "shots" if len(numbers) > 1 else "shot"
    shots = f"{len(numbers)} shots" if len(numbers) > _MOST_LISTED else f"{shot} {listed(numbers)}"
    return f"{names.pop() if len(names) == 1 else 'your recorded voices'} in {shots}"
