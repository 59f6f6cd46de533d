"""Voices that need no model, and a model hub on loopback that serves one."""

import hashlib
import json
import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

LETTER_S = 0.07
"""The time that the stand-in takes over each letter."""
HUB_VOICE = "en_US-ljspeech-medium"
_PROGRAM = Path(__file__).parent / "stand_in"


def settings(language="en_US", **more):
    return json.dumps({"language": {"code": language}, "espeak": {"voice": language[:2]}, **more}).encode()


def voice_folder(folder, name="hum", model=b"hum", **more):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.onnx").write_bytes(model)
    (folder / f"{name}.onnx.json").write_bytes(settings(**more))
    return folder


class _Hub(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_HEAD(self):
        self.server.asked.append((self.path, self.headers["Authorization"]))
        place = f"/rhasspy/piper-voices/resolve/main/en/en_US/ljspeech/medium/{HUB_VOICE}.onnx"
        body = {place: b"hum", f"{place}.json": settings()}.get(self.path, b"")
        self.send_response(200 if body else 404)
        headers = {"ETag": hashlib.sha256(body).hexdigest()} if body else {"X-Error-Code": "EntryNotFound"}
        for name, value in (headers | {"X-Repo-Commit": "a" * 40, "Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        return body

    def do_GET(self):
        self.wfile.write(self.do_HEAD())


@contextmanager
def stand_ins(monkeypatch, folder):
    """Use the stand-in for piper, no voices, and a hub on loopback. Give the list of what that hub is asked."""
    from studio.export.narration import speaking, voices

    server = ThreadingHTTPServer(("127.0.0.1", 0), _Hub)
    server.asked = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.syspath_prepend(_PROGRAM)
    monkeypatch.setenv("PYTHONPATH", str(_PROGRAM), prepend=os.pathsep)
    monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.delenv("HF_HUB_OFFLINE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for module in (speaking, voices):
        monkeypatch.setattr(module, "cache_folder", lambda: folder / "cache")
    try:
        yield server.asked
    finally:
        server.shutdown()
        server.server_close()
