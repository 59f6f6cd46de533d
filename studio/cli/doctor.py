"""What this machine offers for drawing and encoding."""

import imageio_ffmpeg
from PIL import features

from studio import __version__
from studio.assets import asset_path
from studio.cache import cache_folder
from studio.errors import OutputError, StudioError
from studio.export import workers
from studio.export.film.encoder import ffmpeg_path
from studio.render.opengl.canvas import Canvas, graphics_remedy


def _driver() -> str:
    canvas = Canvas()
    canvas.close()
    return f"{canvas.driver}; {'on the GPU' if canvas.has_gpu else 'in software, as no GPU was found'}"


def _graphics() -> str:
    """Describe the graphics driver. It is tried in its own process, because VTK may crash where it finds no OpenGL."""
    with workers.local(1) as pool:
        ((_, found),) = pool([_driver])
    if isinstance(found, StudioError):
        raise OutputError(f"OpenGL did not start. {found.cause}", graphics_remedy())
    return found


def _encoder() -> str:
    path = ffmpeg_path()
    try:
        return f"ffmpeg {imageio_ffmpeg.get_ffmpeg_version()} at {path}"
    except OSError as error:
        raise OutputError(f"{path} cannot be run", "Reinstall the imageio-ffmpeg package") from error


def _fonts() -> str:
    fonts = list(asset_path("fonts").glob("*.otf"))
    if not fonts:
        raise OutputError("The bundled fonts are missing", "Reinstall Fireball Studio")
    return f"Inter, {len(fonts)} faces; " + (
        "kerned" if features.check("raqm") else "not kerned: install FriBiDi for that"
    )


def examine() -> None:
    print(f"Fireball Studio {__version__}")
    missing = []
    for name, find in (("Graphics", _graphics), ("Encoder", _encoder), ("Fonts", _fonts)):
        try:
            print(f"{name:9} {find()}")
        except StudioError as error:
            print(f"{name:9} {error}")
            missing.append(name.lower())
    print(f"{'Cache':9} {cache_folder()}")
    if missing:
        raise OutputError(f"Films cannot be made without the {' and '.join(missing)}", "See the remedy above")
