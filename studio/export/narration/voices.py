"""The voices on this computer. A project only names its voice, so it never makes the program run a model of its own."""

import filecmp
import hashlib
import json
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from babel import Locale

from studio.cache import cache_folder
from studio.errors import InputError
from studio.export.narration.programs import workshop

USUAL_VOICES = {
    "en": "en_US-ljspeech-medium",
    "es": "es_ES-davefx-medium",
    "ca": "ca_ES-upc_ona-medium",
    "fr": "fr_FR-siwis-medium",
    "de": "de_DE-thorsten-medium",
}
HUB_NAME = re.compile(
    r"(?P<region>(?P<language>[a-z]{2,3})_[A-Z]{2})-(?P<speaker>\w{1,60})-(?P<quality>x_low|low|medium|high)"
)
_NAME = re.compile(r"\w[\w-]{0,99}")
_LARGEST_SETTINGS_BYTES = 2**22
_WHAT_A_VOICE_IS = "Give a Piper voice: a file that ends in .onnx, with its .onnx.json beside it"


def voices_folder() -> Path:
    return cache_folder().absolute() / "voices"


def settings_of(model: Path) -> Path:
    return model.with_name(f"{model.name}.json")


def model_of(name: str) -> Path | None:
    """The model of a voice, if it is on this computer."""
    model = voices_folder() / f"{name}.onnx"
    return model if _NAME.fullmatch(name) and model.is_file() and settings_of(model).is_file() else None


def _language_in(settings: Path) -> str:
    """Voices that do not use eSpeak are refused, since Piper would download more for some of them."""
    try:
        with settings.open("rb") as file:
            found = json.loads(file.read(_LARGEST_SETTINGS_BYTES))
        code, kind = found.get("language", {}).get("code") or found["espeak"]["voice"], found.get("phoneme_type")
        language = re.split(r"[_-]", code)[0].lower()
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError("The voice’s settings cannot be read", _WHAT_A_VOICE_IS, file=settings) from error
    if kind not in (None, "espeak", "PhonemeType.ESPEAK"):
        raise InputError("That voice does not use eSpeak’s phonemes", "Choose another voice", file=settings)
    return language


def language_of(name: str) -> str | None:
    """None is for a voice that is not on this computer, and whose name does not tell."""
    if model := model_of(name):
        return _language_in(settings_of(model))
    return found["language"] if (found := HUB_NAME.fullmatch(name)) else None


def installed(language: str) -> list[str]:
    """The usable voices of a language that are on this computer."""
    found = []
    for model in sorted(voices_folder().glob("*.onnx")):
        with suppress(InputError):
            found += [model.stem] * bool(model_of(model.stem) and language_of(model.stem) == language)
    return found


def require_language(name: str, language: str, what: str = "the film") -> None:
    if (spoken := language_of(name)) not in (None, language):
        names = Locale("en").languages
        raise InputError(
            f"The voice {name} speaks {names.get(spoken or '', spoken)}, but {what} is in {names[language]}",
            f"Choose a voice such as {USUAL_VOICES[language]}, or change the film’s language",
        )


def put_in_place(model: Path, name: str) -> None:
    """Move a model and its settings from a workshop. The model comes last, since it marks the voice as whole."""
    _language_in(settings_of(model))
    place = voices_folder() / f"{name}.onnx"
    settings_of(model).replace(settings_of(place))
    model.replace(place)


def _model_in(given: Path) -> Path:
    found = sorted(given.rglob("*.onnx")) if given.is_dir() else [given.with_name(given.name.removesuffix(".json"))]
    models = [model for model in found if model.suffix == ".onnx" and model.is_file() and settings_of(model).is_file()]
    if not models:
        raise InputError("There is no voice there", _WHAT_A_VOICE_IS, file=given)
    if len(models) > 1:
        names = ", ".join(model.name for model in models[:5])
        raise InputError(f"That folder holds {len(models)} voices", f"Give one of their files: {names}", file=given)
    return models[0]


def _is_the_same(model: Path, other: Path) -> bool:
    return all(filecmp.cmp(*pair, shallow=False) for pair in ((model, other), (settings_of(model), settings_of(other))))


def _name_for(model: Path) -> str:
    """A voice from the hub keeps its name. Any other gets a digest, so that two called model.onnx stay apart."""
    known = model_of(model.stem)
    if HUB_NAME.fullmatch(model.stem) and (known is None or _is_the_same(model, known)):
        return model.stem
    with model.open("rb") as file:
        digest = hashlib.file_digest(file, lambda: hashlib.sha256(settings_of(model).read_bytes())).hexdigest()
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', model.stem).strip('-')[:60] or 'voice'}-{digest[:8]}"


def install(given: Path) -> str:
    """Copy the voice in a folder or a file to the cache, so that no project depends on its place. Give its name."""
    model = _model_in(given)
    _language_in(settings_of(model))
    if not os.access(model, os.R_OK):
        raise InputError("The voice cannot be read", "Check that you may open it", file=model)
    if not model_of(name := _name_for(model)):
        with workshop(voices_folder()) as folder:
            shutil.copyfile(settings_of(model), folder / "voice.onnx.json")
            put_in_place(shutil.copyfile(model, folder / "voice.onnx"), name)
    return name
