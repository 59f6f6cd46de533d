"""Asking one server for tiles, politely."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

from studio.maps.tiles.picture import MOST_BYTES

if TYPE_CHECKING:
    import httpx

_ABSENT = (204, 400, 404, 410)
"""GIBS answers 400 for a tile that is out of its range."""
_BUSY = (408, 429, 500, 502, 503, 504)
_MOST_REDIRECTS = 3
_WAKE_S = 0.1


@dataclass(frozen=True)
class Manners:
    connections: int = 4
    silence_s: float = 10
    """How long a server may say nothing."""
    reply_s: float = 30
    """How long a whole reply may take."""
    tries: int = 3
    back_off_s: float = 0.5
    """The wait before the second try, which doubles for each later one."""
    longest_wait_s: float = 60
    """A server that asks for a longer wait is left alone."""
    failures_in_a_row: int = 8


MANNERS = Manners()


class Reply(NamedTuple):
    data: bytes = b""
    """It is empty if the server says that it has no such tile."""
    trouble: str | None = None


class _Failure(Exception):
    def __init__(self, trouble: str, *, may_pass: bool = False) -> None:
        self.trouble, self.may_pass = trouble, may_pass


def user_agent() -> str:
    return f"FireballStudio/{version('fireball-studio')} (films of fireballs; tiles are cached)"


def _retry_after_s(header: str) -> float:
    """The header holds either a number of seconds or a date."""
    with suppress(ValueError, TypeError, OverflowError):
        if header.strip().isdigit():
            return float(header)
        when = parsedate_to_datetime(header)
        return (when.replace(tzinfo=when.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    return 0.0


class Server:
    def __init__(self) -> None:
        import httpx

        self._manners = manners = MANNERS
        self._client = httpx.Client(
            headers={"User-Agent": user_agent(), "Accept": "image/*", "Accept-Encoding": "identity"},
            timeout=manners.silence_s,
            limits=httpx.Limits(max_connections=manners.connections),
        )
        self.given_up: str | None = None
        """Why the server is asked nothing more."""
        self._stopped, self._one_at_a_time = threading.Event(), threading.Lock()
        self._has_answered = self._is_throttled = False
        self._failures, self._not_before_s = 0, 0.0

    def close(self) -> None:
        self._give_up("the fetching was stopped")
        self._client.close()

    def _give_up(self, trouble: str) -> None:
        self.given_up = self.given_up or trouble
        self._stopped.set()

    def _body(self, response: "httpx.Response", started_s: float) -> bytes:
        data = bytearray()
        for piece in response.iter_bytes():
            data += piece
            if len(data) > MOST_BYTES:
                raise _Failure("a reply was too large for a tile")
            if time.monotonic() - started_s > self._manners.reply_s or self._stopped.is_set():
                raise _Failure("the server was too slow")
        return bytes(data)

    def _heed(self, response: "httpx.Response") -> None:
        """All connections wait as long as the server asks, and after a 429 only one is used."""
        wait_s = _retry_after_s(response.headers.get("Retry-After", ""))
        if response.status_code == 429:
            self._is_throttled, wait_s = True, max(wait_s, self._manners.back_off_s)
        if wait_s > self._manners.longest_wait_s:
            self._give_up(f"the server asked to be left for {wait_s / 60:.0f} min")
        self._not_before_s = max(self._not_before_s, time.monotonic() + wait_s)

    def _exchange(self, url: str) -> bytes:
        started_s = time.monotonic()
        for _ in range(_MOST_REDIRECTS + 1):
            with self._client.stream("GET", url) as response:
                self._has_answered, status = True, response.status_code
                if onward := response.next_request:
                    if onward.url.host != response.url.host:  # the user agreed to this host alone
                        raise _Failure(f"the server sent the request on to {onward.url.host}, which was not asked")
                    url = str(onward.url)
                    continue
                if status == 200:
                    return self._body(response, started_s)
                if status in _ABSENT:
                    self._body(response, started_s)  # so that the connection can be used again
                    return b""
                if status in _BUSY:
                    self._heed(response)
                hint = ", so check any key in the URL" if status in (401, 403) else ""
                raise _Failure(f"the server answered {status}{hint}", may_pass=status in _BUSY)
        raise _Failure("the server sent the request round in circles")

    def _try(self, url: str) -> bytes:
        import httpx

        with self._one_at_a_time if self._is_throttled else nullcontext():
            while (wait_s := self._not_before_s - time.monotonic()) > 0 and not self._stopped.wait(wait_s):
                pass
            if self.given_up:
                raise _Failure(self.given_up)
            try:
                return self._exchange(url)
            except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
                distrusted = "CERTIFICATE" in str(error)
                trouble = "its certificate was not trusted" if distrusted else "the server could not be reached"
                raise _Failure(trouble, may_pass=not distrusted) from error
            except httpx.TimeoutException as error:
                raise _Failure("the server was too slow", may_pass=True) from error
            except httpx.HTTPError as error:
                raise _Failure("a reply was cut short", may_pass=True) from error
            except (httpx.InvalidURL, UnicodeError) as error:
                raise _Failure("the URL was not valid") from error

    def _get(self, url: str, is_sound: Callable[[bytes], bool]) -> Reply:
        for tried in range(1, self._manners.tries + 1):
            try:
                if (data := self._try(url)) and not is_sound(data):
                    raise _Failure("a reply was damaged, or was not this kind of tile")
            except _Failure as failure:
                trouble, wait_s = failure.trouble, self._manners.back_off_s * 2 ** (tried - 1)
                if not failure.may_pass or tried == self._manners.tries or self._stopped.wait(wait_s):
                    break
            else:
                self._failures = 0
                return Reply(data)
        self._failures += 1
        if not self._has_answered or self._failures >= self._manners.failures_in_a_row:
            self._give_up(trouble)
        return Reply(trouble=self.given_up or trouble)

    def replies(
        self, urls: Sequence[str], is_sound: Callable[[bytes], bool], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[int, Reply]]:
        """The reply to each URL, by its number, as it comes. `meanwhile` is called often, and may raise to cancel.

        The threads are daemons and write no files, so that a cancel need not wait for a silent server.
        """
        waiting, ended = list(enumerate(urls))[::-1], SimpleQueue[tuple[int, Reply | Exception]]()

        def work() -> None:
            with suppress(IndexError):
                while True:
                    number, url = waiting.pop()
                    try:
                        ended.put((number, self._get(url, is_sound)))
                    except Exception as error:
                        ended.put((number, error))

        for _ in urls[: self._manners.connections]:
            threading.Thread(target=work, daemon=True).start()
        left = len(urls)
        while left:
            meanwhile()
            try:
                number, reply = ended.get(timeout=_WAKE_S)
            except Empty:
                continue
            if isinstance(reply, Exception):
                raise reply
            left -= 1
            yield number, reply
