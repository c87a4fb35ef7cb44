"""A survey in each export format."""

import importlib

from tribrach_host.errors import UserError
from tribrach_host.formats.notes import note_remarks
from tribrach_host.model import Survey

# Name: (module, function). A module is imported only when asked for: ezdxf and pyproj are slow.
_WRITERS = {
    "csv": ("plain", "write_csv"),
    "json": ("plain", "write_json"),
    "gsi8": ("gsi_export", "write_gsi8"),
    "gsi16": ("gsi_export", "write_gsi16"),
    "sdr33": ("makers.sdr_export", "write"),
    "dxf": ("dxf_export", "write"),
    "geojson": ("geojson", "write"),
    "landxml": ("landxml_export", "write"),
    "gama": ("gama", "write"),
    "raw": ("plain", "write_raw"),
}
FORMATS = tuple(_WRITERS)
WITH_LINES = "dxf", "geojson", "landxml"
AS_MEASURED = "gama", "raw"  # these take no other unit and no filter


def render(survey: Survey, name: str) -> bytes:
    """The file's bytes. What the format cannot hold is noted by appending to survey.problems."""
    if name not in _WRITERS:
        raise UserError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}")
    module, function = _WRITERS[name]
    if name not in ("raw", "json"):  # the first has no points, and the second holds it all
        note_remarks(survey)
    return getattr(importlib.import_module(f"{__package__}.{module}"), function)(survey)
