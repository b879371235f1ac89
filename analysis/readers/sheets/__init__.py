"""Tracks in a sheet: a table with named columns, from a text file or a DataFrame."""

from analysis.readers.observations import Observations
from analysis.readers.request import Request
from analysis.readers.sheets import deeplabcut, tidy, wide
from analysis.readers.sheets.layouts import TIDY, find_layout, name_bare_columns
from analysis.readers.sheets.sheet import Sheet


def read_sheet(sheet: Sheet, request: Request) -> Observations:
    if deeplabcut.recognises(sheet):
        return deeplabcut.read(sheet, request)
    assumed = name_bare_columns(sheet, request)
    layout = find_layout(sheet, request)
    if layout is TIDY and wide.recognises(sheet, request):
        return wide.read(sheet, request)
    seen = tidy.read(sheet, request, layout)
    seen.notes[:0] = assumed
    return seen
