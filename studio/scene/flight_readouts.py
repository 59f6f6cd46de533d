"""The running numbers of the flight and the note on its pace, which a shot has unless it gives its own."""

from studio.scene.film import Shot
from studio.scene.pacing import HOLD_SLOWING, Pacing
from studio.scene.speaker import Speaker
from studio.scene.words import Figure, Words

_REAL_TIME = (0.95, 1.05)


def flight_readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    return words.readouts(time_s)


def _pace(rate: float, say: Speaker) -> str:
    """`rate` is the seconds of the event in a second of the film."""
    times = say.digits(f"{1 / rate:.0f}" if rate < 0.011 else f"{max(rate, 1 / rate):.2g}")
    if rate < _REAL_TIME[0]:
        return say("Slowed {times}×", times=times)
    return say("{times}× real time", times=times) if rate > _REAL_TIME[1] else say("Real time")


def pace_notes(words: Words, shot: Shot) -> list[str]:
    """A note on how fast the shot plays, if it has running read-outs. It holds for the whole shot."""
    say, pacing = words.say, Pacing.of(shot, words.stage.flare)
    rate = abs(pacing.rate) * words.stage.path.duration_s / shot.length_s
    if not (rate and shot.timing("readouts")):
        return []
    is_filmed = shot.setting == "footage" and any(f.used and f.rays.is_timed for f in words.stage.solution.stations)
    if not (words.knows_its_pace or is_filmed):
        return [say("The pace is illustrative")]
    pace = say("{pace}, in reverse", pace=_pace(rate, say)) if pacing.rate < 0 else _pace(rate, say)
    if pacing.hold:
        held = _pace(rate / HOLD_SLOWING, say)
        pace = say("{pace}; at its brightest, {held}", pace=pace, held=held if say.language == "de" else held.lower())
    return [pace]
