"""Changes to a film. Each returns a new film, and keeps values within what a film allows."""

from itertools import permutations
from typing import TypeVar

from studio.reduction.sightings import Event
from studio.reduction.solution import Solution
from studio.scene.director import shot_for, with_reports_joined
from studio.scene.film import (
    EVENT_SPAN,
    FROM_SIGHTINGS,
    LAYERS,
    LONGEST_SHOT_S,
    MOST_COMPANIONS,
    SHORTEST_SHOT_S,
    Caption,
    Companion,
    Cue,
    Film,
    Keyframe,
    LabelEdit,
    Layer,
    Pose,
    Shot,
    Timing,
)
from studio.scene.marks.edits import without_marks
from studio.scene.repertoire import RECIPES
from studio.scene.shots.fall import AT_SEA
from studio.scene.split_captions import parts_of

Item = TypeVar("Item")
_SAME_MOMENT_S = 0.1


def _spliced(items: tuple[Item, ...], index: int, *new: Item) -> tuple[Item, ...]:
    return (*items[:index], *new, *items[index + 1 :])


def with_shot(film: Film, index: int, **changes: object) -> Film:
    return film.but(shots=_spliced(film.shots, index, film.shots[index].but(**changes)))


def insert_shot(film: Film, index: int, shot: Shot) -> Film:
    return film.but(shots=(*film.shots[:index], shot, *film.shots[index:]))


def _lasting(film: Film, index: int, duration_s: float) -> Film:
    """Change a shot's length before trimming, and leave its trims as they are."""
    trimmed_s = sum(film.shots[index].trim_s)
    return with_shot(film, index, length_s=min(max(duration_s, SHORTEST_SHOT_S) + trimmed_s, LONGEST_SHOT_S))


def trim_start(film: Film, index: int, by_s: float) -> Film:
    """A still picture that is whole gets shorter or longer. A clip can be drawn out to before its in point."""
    shot = film.shots[index]
    clip = shot.media.clip if shot.media else None
    if shot.setting == "flat" and not clip and not any(shot.trim_s):
        return _lasting(film, index, shot.duration_s - by_s)
    if shot.media and clip and shot.trim_s[0] + by_s < 0:
        more_s = min(-by_s - shot.trim_s[0], clip.in_s, LONGEST_SHOT_S - shot.length_s)
        media, length_s = shot.media.but(clip=clip.but(in_s=clip.in_s - more_s)), shot.length_s + more_s
        return with_shot(film, index, media=media, length_s=min(length_s, LONGEST_SHOT_S), trim_s=(0, shot.trim_s[1]))
    start_s = min(max(shot.trim_s[0] + by_s, 0), shot.length_s - shot.trim_s[1] - SHORTEST_SHOT_S)
    return with_shot(film, index, trim_s=(max(start_s, 0), shot.trim_s[1]))


def trim_end(film: Film, index: int, by_s: float) -> Film:
    """Drawing the end out past all that was trimmed makes the shot slower, or plays more of a clip.

    A flat shot whose end is whole gets shorter instead of being cut, so that its captions still fade out.
    """
    shot = film.shots[index]
    if shot.setting == "flat" and not shot.trim_s[1]:
        return _lasting(film, index, shot.duration_s - by_s)
    end_s = min(shot.trim_s[1] + by_s, shot.length_s - shot.trim_s[0] - SHORTEST_SHOT_S)
    length_s = min(shot.length_s - min(end_s, 0), LONGEST_SHOT_S)
    return with_shot(film, index, length_s=length_s, trim_s=(shot.trim_s[0], max(end_s, 0)))


def retime(film: Film, index: int, duration_s: float) -> Film:
    """Play the same part of a shot faster or slower. A clip keeps its speed, so more or less of it plays."""
    shot = film.shots[index]
    if shot.kind == "clip":
        return trim_end(film, index, shot.duration_s - duration_s)
    scale = min(max(duration_s, SHORTEST_SHOT_S) / shot.duration_s, LONGEST_SHOT_S / shot.length_s)
    length_s = min(max(shot.length_s * scale, SHORTEST_SHOT_S), LONGEST_SHOT_S)
    return with_shot(film, index, length_s=length_s, trim_s=(shot.trim_s[0] * scale, shot.trim_s[1] * scale))


def with_shown_span(film: Film, index: int, first: float, last: float) -> Film:
    """Set the event time at a shot's trimmed ends. It then runs at one pace between them, with no hold."""
    shot = film.shots[index]
    rate = (last - first) / shot.duration_s
    ends = (first - rate * shot.trim_s[0], last + rate * shot.trim_s[1])
    span = tuple(min(max(end, EVENT_SPAN[0]), EVENT_SPAN[1]) for end in ends)
    return with_shot(film, index, event_span=span, hold=0.0)


def with_speed(film: Film, index: int, shown: tuple[float, float], rate: float) -> Film:
    """Play the part of the flight that a shot shows at so many flights a second, and change its length to suit.

    A rate below 0 plays it backward, and 0 freezes it. A frozen shot has no part to keep, so it keeps its length.
    """
    shot, (first, last) = film.shots[index], shown
    if rate == 0 or first == last:
        middle = (max(min(shown), 0) + min(max(shown), 1)) / 2 if min(shown) < 1 or first == last else 0.5
        half = rate * shot.duration_s / 2
        return with_shown_span(film, index, middle - half, middle + half)
    if (last - first) * rate < 0:
        film = with_shown_span(film, index, last, first)
    return retime(film, index, abs((last - first) / rate))


def set_keyframe(film: Film, index: int, at: float, pose: Pose) -> tuple[Film, int]:
    """Add a keyframe, or replace the one at that moment. Also gives its place among the shot's keyframes."""
    shot = film.shots[index]
    for place, key in enumerate(shot.keyframes):
        if abs(key.at - at) * shot.length_s < _SAME_MOMENT_S:
            return with_keyframe(film, index, place, pose=pose), place
    place = sum(key.at < at for key in shot.keyframes)
    keys = (*shot.keyframes[:place], Keyframe(at=at, pose=pose), *shot.keyframes[place:])
    return with_shot(film, index, keyframes=keys), place


def with_keyframe(film: Film, index: int, place: int, **changes: object) -> Film:
    keys = film.shots[index].keyframes
    return with_shot(film, index, keyframes=_spliced(keys, place, keys[place].but(**changes)))


def move_keyframe(film: Film, index: int, place: int, at: float) -> Film:
    """Move a keyframe in time. It stops short of its neighbours."""
    shot = film.shots[index]
    keys, gap = shot.keyframes, _SAME_MOMENT_S / shot.length_s
    low = min(keys[place - 1].at + gap, keys[place].at) if place else 0
    high = max(keys[place + 1].at - gap, keys[place].at) if place + 1 < len(keys) else 1
    return with_keyframe(film, index, place, at=min(max(at, low), high))


def delete_keyframe(film: Film, index: int, place: int) -> Film:
    return with_shot(film, index, keyframes=_spliced(film.shots[index].keyframes, place))


def add_caption(film: Film, index: int, caption: Caption) -> Film:
    return with_shot(film, index, captions=(*film.shots[index].captions, caption))


def with_caption(film: Film, index: int, place: int, **changes: object) -> Film:
    """Where a split has left the caption in several shots, all but its timing changes in each of them."""
    shared = {name: value for name, value in changes.items() if name != "timing"}
    for shot, at in parts_of(film, index, place).items():
        captions = film.shots[shot].captions
        changed = captions[at].but(**(changes if shot == index else shared))
        film = with_shot(film, shot, captions=_spliced(captions, at, changed))
    return film


def delete_caption(film: Film, index: int, place: int) -> Film:
    return with_shot(film, index, captions=_spliced(film.shots[index].captions, place))


def with_cue(film: Film, index: int, layer: Layer, timing: Timing | None) -> Film:
    """Set when a layer shows in a shot. None takes it out."""
    cues = {cue.layer: cue for cue in film.shots[index].cues if timing or cue.layer != layer}
    if timing:
        cues[layer] = Cue(layer=layer, timing=timing)
    return with_shot(film, index, cues=tuple(cues.values()))


def spanning(timing: Timing, *, start: float | None = None, end: float | None = None) -> Timing:
    """Move one end of a span, no further than the other."""
    if start is not None:
        timing = timing.but(start=min(max(start, 0), timing.end))
    return timing if end is None else timing.but(end=max(min(end, 1), timing.start))


def with_look(film: Film, **changes: object) -> Film:
    return film.but(look=film.look.but(**changes))


def with_layer(film: Film, layer: Layer, **changes: object) -> Film:
    styles = {style.layer: style for style in film.look.layers} | {layer: film.look.layer(layer).but(**changes)}
    return with_look(film, layers=tuple(styles[name] for name in LAYERS if name in styles))


def with_station_style(film: Film, station: str, **changes: object) -> Film:
    styles = {style.id: style for style in film.look.stations} | {station: film.look.station(station).but(**changes)}
    return with_look(film, stations=tuple(styles.values()))


def with_label(film: Film, key: str, **changes: object) -> Film:
    plain = LabelEdit(key=key)
    edits = {edit.key: edit for edit in film.look.labels} | {key: (film.look.label(key) or plain).but(**changes)}
    return with_look(film, labels=tuple(edit for edit in edits.values() if edit != plain))


def with_footage(film: Film, station: str | None) -> Film:
    """Play a station's recording in every flight shot. None takes it out of the film."""
    for index, shot in enumerate(film.shots):
        if station is None or (shot.kind == "flight" and not shot.timing("footage")):
            film = with_cue(film, index, "footage", Timing(fade_in_s=0.6, fade_out_s=0.5) if station else None)
    return with_look(with_layer(film, "footage", visible=True), footage_station=station)


def _general(shot: Shot) -> Shot:
    """A shot without its insets and typed speech. One that was silenced stays silent."""
    speech = shot.speech.but(text=None) if shot.speech.text else shot.speech
    captions = RECIPES["fall"].shot.captions if shot.captions == (AT_SEA,) else shot.captions
    return shot.but(insets=(), speech=speech, captions=captions)


def _with_its_evidence(shots: list[Shot], lacking: set[str]) -> list[Shot]:
    """Where a film shows cameras and the event has only eyewitnesses, or the reverse, one shot replaces the other."""
    for absent, present in permutations(("stations", "witnesses")):
        if absent in lacking and present not in lacking and all(shot.kind != present for shot in shots):
            stock = RECIPES[present].shot
            return [stock.but(transition=shot.transition) if shot.kind == absent else shot for shot in shots]
    return shots


def as_template(film: Film, event: Event, *, has_orbit: bool) -> Film:
    """A film for another event: its shots, cards, branding and music, without what belongs to the first event alone."""
    film, stations = without_marks(film), {sighting.id for sighting in event.sightings}
    lacking = {
        kind for kind, recipe in RECIPES.items() if (recipe.needs_orbit and not has_orbit) or not recipe.suits(event)
    }
    lacking |= set(FROM_SIGHTINGS if event.published else ())
    general = [_general(shot) for shot in film.shots if shot.kind not in ("photo", "clip")]
    kept = [shot for shot in _with_its_evidence(general, lacking) if shot.kind not in lacking]
    shots = with_reports_joined(kept or general or [RECIPES["flight"].shot])
    return with_look(
        film.but(shots=shots, companions=(), sounds=[sound for sound in film.sounds if sound.role == "music"]),
        wording=film.look.wording.for_another_event(),
        stations=tuple(style for style in film.look.stations if style.id in stations),
        labels=tuple(edit for edit in film.look.labels if not edit.key.startswith(("path:", "station:"))),
    )


def with_falls_fitted(film: Film, solution: Solution) -> Film:
    """Suit the fall shots to where the stones landed, on land or at sea, in whatever the user has not changed."""
    usual, fitted = RECIPES["fall"].shot, shot_for("fall", solution)
    for index, shot in enumerate(film.shots):
        untouched = [name for name in ("captions", "cues") if getattr(shot, name) == getattr(usual, name)]
        if shot.kind == "fall":
            film = with_shot(film, index, **{name: getattr(fitted, name) for name in untouched})
    return film


def with_audience(film: Film, **changes: object) -> Film:
    return with_look(film, audience=film.look.audience.but(**changes))


def watched_from(shot: Shot, subject: str) -> Shot:
    """A witness's shot from another place. Its keyframes depart from the gaze at the fireball, so they still hold."""
    whole_sky = "whole_sky" + "".join(subject.partition(":")[1:])

    def moved(key: Keyframe) -> Keyframe:
        return key.but(pose=key.pose.but(subject=whole_sky if key.pose.subject.startswith("whole_sky") else subject))

    return shot.but(keyframes=tuple(map(moved, shot.keyframes)))


def with_companion(film: Film, companion: Companion) -> Film:
    """Add another event's orbit. The orbit shots show it, even those that were saved without that layer."""
    for index, shot in enumerate(film.shots):
        film = with_cue(film, index, "kin", shot.timing("kin") or Timing()) if shot.kind == "orbit" else film
    return film.but(companions=tuple(dict.fromkeys((*film.companions, companion)))[-MOST_COMPANIONS:])
