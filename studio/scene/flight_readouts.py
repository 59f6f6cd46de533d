"""The running numbers of the flight and the notes on its pace, which a shot has unless it gives its own."""

from datetime import timedelta

import numpy as np

from studio.scene.film import Shot
from studio.scene.words import Figure, Words


def flight_readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The time, the height and the speed. Outside the flight, they hold the first or last measured values."""
    path, say = words.stage.path, words.say
    clock = say.local(words.stage.solution.time_utc + timedelta(seconds=float(np.clip(time_s, 0, path.duration_s))))
    height, speed = (
        say.per_km * np.interp(time_s, path.time_s, part) for part in (path.height_msl_km, path.speed_km_s)
    )
    return (
        Figure(say.digits(f"{clock:%H:%M:%S}.{clock.microsecond // 100_000}"), say.zone_words(clock), say("Time")),
        Figure(f"{height:.0f}", say.km, say("Above sea level")),
        Figure(say.digits(f"{speed:.1f}"), say.km_s, say("Speed")),
    )


def pace_notes(words: Words, shot: Shot) -> list[str]:
    """A note on how fast the shot plays and one on what its glow follows, if it has running read-outs."""
    say, (first, last) = words.say, shot.event_span
    rate = abs(last - first) * words.stage.path.duration_s / shot.length_s
    if not (rate and shot.timing("readouts")):
        return []
    times = say.digits(f"{1 / rate:.0f}" if rate < 0.011 else f"{max(rate, 1 / rate):.2g}")
    pace = (
        say("Slowed {times}×", times=times)
        if rate < 0.95
        else say("{times}× real time", times=times)
        if rate > 1.05
        else say("Real time")
    )
    measured = words.stage.light.glow_is_measured
    glow = say("Glow follows the measured light curve") if measured else say("Glow is illustrative")
    if words.stage.solution.event.published:
        glow = say("Glow and speed along the path are illustrative")
    return [say("{pace}, in reverse", pace=pace) if last < first else pace, glow]
