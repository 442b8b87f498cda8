"""One download: with progress, retries and a time limit, and never a partial file under the real name."""

import time
from collections.abc import Callable, Iterator
from http import HTTPStatus
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

import requests
from tqdm import tqdm

from countycast.core.errors import InputError

_WAITS = (1, 3, 9)  # seconds before each retry
_LONGEST_WAIT = 120
_TIMEOUT = 30  # seconds of silence
_LARGEST = 2 << 30
_PAGE_HEAD = 2000  # bytes that hold a page's title


class DownloadError(InputError):
    """One file could not be had."""


class NotPublishedError(DownloadError):
    """The server has no such file."""

    def __init__(self, address: str, status: int) -> None:
        super().__init__(f"{address}: there is no such file ({status}). It may have moved; download it by hand.")
        self.address, self.status = address, status


class _PassingFaultError(Exception):
    def __init__(self, cause: str, wait: int = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def download(address: str, partial: Path, tell: Callable[[str], None], contact: str = "") -> None:
    """Fetch into `partial`, which the caller checks, then renames or removes. `contact` goes to this address alone."""
    for wait in (*_WAITS, None):
        try:
            _attempt(address, partial, contact)
            return
        except _PassingFaultError as fault:
            if wait is None:
                raise DownloadError(
                    f"{address}: {fault}, on each of {len(_WAITS) + 1} tries. Try again later."
                ) from fault
            pause = min(max(wait, fault.wait), _LONGEST_WAIT)
            tell(f"  {address}: {fault}. Trying again in {pause} s.")
            time.sleep(pause)


def _attempt(address: str, partial: Path, contact: str) -> None:
    headers = {"User-Agent": f"countycast/{version('countycast')}" + f" ({contact})" * bool(contact)}
    try:
        with requests.get(
            address, headers=headers, stream=True, timeout=_TIMEOUT, allow_redirects=not contact
        ) as response:
            _require_success(address, response)
            length = response.headers.get("Content-Length", "")
            size = int(length) if length.isdecimal() and "Content-Encoding" not in response.headers else None
            name = address.rsplit("/", 1)[-1]
            bar = tqdm(desc=f"  {name}", total=size, unit="B", unit_scale=True, leave=False, disable=None)
            with bar, partial.open("wb") as stream:
                chunks = response.iter_content(1 << 16)
                for chunk in chunks:
                    if not stream.tell() and chunk.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                        _refuse_page(address, chunk, chunks)
                    bar.update(stream.write(chunk))
                    if stream.tell() > _LARGEST:
                        raise DownloadError(
                            f"{address}: it is far larger than any such file. Check the addresses under [refresh]."
                        )
    except requests.Timeout as error:
        raise _PassingFaultError(f"the server was silent for {_TIMEOUT} s") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise _PassingFaultError("the connection was cut before the end of the file") from error
    except requests.exceptions.SSLError as error:
        raise DownloadError(
            f"{address}: its certificate is not trusted. Behind a proxy, set REQUESTS_CA_BUNDLE."
        ) from error
    except requests.ConnectionError as error:
        raise _PassingFaultError("the server could not be reached, or stopped answering") from error
    except requests.RequestException as error:
        raise DownloadError(f"{address}: {error}. Check the addresses under [refresh].") from error


def _refuse_page(address: str, page: bytes, rest: Iterator[bytes]) -> NoReturn:
    while len(page) < _PAGE_HEAD and (chunk := next(rest, b"")):
        page += chunk
    if b"request rejected" in page.lower():  # the Census Bureau's firewall, now and then, with status 200
        raise _PassingFaultError('the server sent a "Request Rejected" page')
    raise DownloadError(
        f"{address}: the server sent a web page, not the file. Open the address in a browser to see why; a proxy may "
        "want you to sign in."
    )


def _require_success(address: str, response: requests.Response) -> None:
    status = response.status_code
    # The Census Bureau's site answers 401 for a file that is not out yet.
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE, HTTPStatus.UNAUTHORIZED):
        raise NotPublishedError(address, status)
    if response.is_redirect:
        raise DownloadError(
            f"{address}: it has moved to {response.headers['Location']!r}, where your contact address was not sent. "
            "If that is BLS, set refresh.bls_url."
        )
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        asked = response.headers.get("Retry-After", "")
        raise _PassingFaultError("the server says too many requests (429)", int(asked) if asked.isdecimal() else 0)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        raise _PassingFaultError(f"the server failed ({status})")
    if status != HTTPStatus.OK:
        raise DownloadError(
            f"{address}: the server refused it ({status}). Download it in a browser, or from elsewhere."
        )
