"""A stand-in for the agencies' sites on loopback. It serves the demo's made-up counties under Maine's code."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd

from tests.support import DEMO

_WRONG_BODIES = {
    "page": b"<!DOCTYPE html><p>Sign in",
    "rejected": b"<html><head><title>Request Rejected</title></head><body>A made-up page.</body></html>",
    "other": b"a,b\n1,2\n",
}


def _northmark(name):
    frame = pd.read_csv(DEMO / f"made-up-{name}.csv", dtype={"STATE": str, "COUNTY": str})
    return frame[frame["STATE"] == "03"].assign(STATE="23")


def vintage(year):
    """The files of 2024, or of 2025, when everything is 1% larger."""
    ages, components, towns = map(_northmark, ("cc-est2024-agesex", "co-est2024-alldata", "sub-est2024"))
    if year == 2025:
        last = ages[ages["YEAR"] == 6]
        counts = [name for name in ages if name.endswith(("_TOT", "_MALE", "_FEM"))]
        ages = pd.concat([ages, last.assign(YEAR=7, **(last[counts] * 1.01).round().astype(int))])
        for frame in (components, towns):
            for name in frame.filter(like="2024"):
                frame[name.replace("2024", "2025")] = (frame[name] * 1.01).round().astype(int)
    files = {f"cc-est{year}-agesex-23": ages, f"co-est{year}-alldata": components, f"sub-est{year}_23": towns}
    return {f"{name}.csv": frame.to_csv(index=False).encode() for name, frame in files.items()}


def late():
    """The single ages of 2024 and the races of 2023."""
    files = ("cc-est2024-syasex", "cc-est2023-alldata")
    return {f"{name}-23.csv": _northmark(name).to_csv(index=False).encode() for name in files}


def decade(last):
    """The components of vintage 2009 or 2019, in which every county grows by 1% a year up to its figure for 2020."""
    newest = _northmark("co-est2024-alldata")
    columns = {}
    for year in range(last - 9, last + 1):
        columns[f"POPESTIMATE{year}"] = (newest["POPESTIMATE2020"] * 1.01 ** (year - 2020)).round().astype(int)
        columns |= {f"{flow}{year}": newest[f"{flow}2021"] for flow in ("BIRTHS", "DEATHS", "NETMIG")}
    frame = newest.filter(regex=r"^\D+$").assign(**columns)
    return {f"co-est{last}-alldata.csv": frame.to_csv(index=False).encode()}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, name = self.server, self.path.rsplit("/", 1)[-1]
        site.requests.append(self.path)
        site.agents[self.path] = self.headers["User-Agent"]
        body = site.files.get(self.path, site.files.get(name))
        fault = site.faults[name].pop(0) if site.faults.get(name) else None if body else site.absent
        if fault == "silence":
            site.closing.wait(5)
            return
        body = _WRONG_BODIES.get(fault, body or b"")
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Content-Length", len(body))
        self.send_header("Retry-After", 7)
        if fault == 302:
            self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *_):
        pass


@contextmanager
def census_site():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as site:
        site.files = vintage(2024) | {"np2023_d1_mid.csv": (DEMO / "made-up-np2023_d1_mid.csv").read_bytes()}
        site.files |= decade(2009) | decade(2019)
        site.faults, site.agents, site.requests, site.closing = {}, {}, [], threading.Event()
        site.absent = 404  # the status for a file that it lacks
        site.address = f"http://127.0.0.1:{site.server_port}"
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield site
        finally:
            site.closing.set()
            site.shutdown()
