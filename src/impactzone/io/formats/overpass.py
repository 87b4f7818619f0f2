"""A client for OpenStreetMap's Overpass API. This is the only code in the package that uses the network."""

import gzip
import json
import time
import zlib
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import Request, urlopen

import shapely

from impactzone.crs import Box
from impactzone.errors import InputError
from impactzone.io.formats.osm_tags import LAND_USE_TAGS, PLACE_TAGS

ENDPOINT = "https://overpass-api.de/api/interpreter"
TRIES = 4
MAX_REPLY_BYTES = 500_000_000
_TIMEOUT_S, _FIRST_WAIT_S, _MAX_WAIT_S = 180, 5, 120
# The service asks for this pause after it has answered "too many requests".
_MIN_WAIT_AFTER_429_S = 30


def query_for(bounds: Box) -> str:
    """Return the query for the buildings, addresses, sensitive places, land use, roads and water in a box."""
    west, south, east, north = bounds
    selectors = [
        "nwr[building]",
        'node["addr:housenumber"]',
        "way[highway]",
        "way[waterway]",
        "way[natural=water]",
    ]
    selectors += [
        f'nwr[{key}~"(^|;) *({"|".join(PLACE_TAGS[key])}) *(;|$)"]' for key in ("amenity", "healthcare")
    ]
    selectors += [f"{kind}[{key}]" for key in LAND_USE_TAGS for kind in ("way", "rel[type=multipolygon]")]
    box = f"({south:.6f},{west:.6f},{north:.6f},{east:.6f})"
    statements = "".join(f"{selector}{box};" for selector in selectors)
    return f"[out:json][timeout:{_TIMEOUT_S}];({statements});out geom;"


def send_query(endpoint: str, query: str, agent: str) -> list[dict[str, Any]]:
    """Send a query, and retry while the server is busy. Any failure of the request raises ConnectionError."""
    if urlsplit(endpoint).scheme not in ("http", "https"):
        raise InputError(f"endpoint: {endpoint!r} is not a web address. Write it like {ENDPOINT}.")
    request = Request(
        endpoint, urlencode({"data": query}).encode(), {"User-Agent": agent, "Accept-Encoding": "gzip"}
    )
    for attempt in range(TRIES):
        try:
            with urlopen(request, timeout=_TIMEOUT_S + 30) as reply:
                is_gzipped = reply.headers.get("Content-Encoding", "").lower() == "gzip"
                return _elements(
                    (gzip.GzipFile(fileobj=reply) if is_gzipped else reply).read(MAX_REPLY_BYTES + 1)
                )
        except HTTPError as error:
            retry_after = error.headers.get("Retry-After", "")
            wait = int(retry_after) if retry_after.isdigit() else _FIRST_WAIT_S * 2**attempt
            if error.code == 429:
                wait = max(wait, _MIN_WAIT_AFTER_429_S)
            if error.code not in (429, 504) or attempt == TRIES - 1 or wait > _MAX_WAIT_S:
                raise ConnectionError(
                    f"the server answered {error.code}. Try again later, or use another --endpoint"
                ) from None
            time.sleep(wait)
        except (OSError, HTTPException, EOFError, zlib.error) as error:
            raise ConnectionError(
                f"no complete response from {endpoint}: {getattr(error, 'reason', error)}"
            ) from None
    raise AssertionError("the last try returns or raises")


def _elements(body: bytes) -> list[dict[str, Any]]:
    if len(body) > MAX_REPLY_BYTES:
        raise ConnectionError(
            f"the response is larger than {MAX_REPLY_BYTES / 1e6:g} MB, the limit. Use a smaller radius"
        )
    try:
        reply = json.loads(body)
        elements = list(reply["elements"])
    except (ValueError, KeyError, TypeError):
        raise ConnectionError(
            "the response is not Overpass's JSON, or is truncated. Check the endpoint"
        ) from None
    # If a query runs out of time or memory, the server still answers 200, with partial data or none.
    if reply.get("remark"):
        raise ConnectionError(
            f"the server reports {reply['remark']!r}. Try again later, or use a smaller radius"
        )
    return elements


def shape_of(element: dict[str, Any], *, area: bool) -> shapely.Geometry | None:
    """Build an element's geometry. An unclosed area is returned as a line, so that it is still counted."""
    if "lon" in element and "lat" in element:
        return shapely.Point(element["lon"], element["lat"])
    members = [member for member in element.get("members", [element]) if member.get("role") != "part"]
    paths = [
        [(node["lon"], node["lat"]) for node in member.get("geometry") or [] if node] for member in members
    ]
    lines = shapely.MultiLineString([path for path in paths if len(path) > 1])
    if element.get("tags", {}).get("type") == "site":
        nodes = [(member["lon"], member["lat"]) for member in members if "lon" in member]
        hull = shapely.MultiPoint([*nodes, *(point for path in paths for point in path)]).convex_hull
        return None if hull.is_empty else hull
    if lines.is_empty:
        return None
    enclosed = shapely.build_area(shapely.node(lines)) if area else lines
    return lines if enclosed.is_empty else enclosed
