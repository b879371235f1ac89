"""Networks of sites from a list of edges."""

import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from particles import limits
from particles.errors import InputError
from particles.files.cells import TextCells, is_number, is_word
from particles.files.labels import order_names
from particles.files.tables import Row, Table, open_table, plain_name

_SITE = "(node|site|vertex|id|patch|name)"
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("origin", "destination"))
_SHORT_ENDS = (("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("start", "end"))
_WEIGHT = re.compile(r".*weights?|w|value|strength|cost|length|distance|capacity")
_HEADER_MEND = "Make the first line source,target."


def read_edges(path: Path) -> tuple[list[str], NDArray[np.int64]]:
    """The sites' names in order, and each undirected edge once as a sorted pair of indices."""
    table = open_table(path)
    header = _find_header(table)
    cells = _read_named(table, *header) if header else _read_bare(table)
    names, ends = cells.labels()
    if "" in names:
        raise cells.refusal(int(np.argmax(ends == names.index(""))), "names no site. Fill it in.")
    if not header and _starts_with_unknown_header(cells, names, ends):
        cells = replace(cells, lines=cells.lines[1:], text=cells.text[2:])
        names, ends = cells.labels()
    if len(ends) > limits.EDGES:
        raise InputError(f"{path} has {len(ends):,} edges; the limit is {limits.EDGES:,}.")
    sites, places = order_names(names, str(path))
    if isinstance(sites[0], str):
        _refuse_spoilt_numbers(cells, names, ends)
    low, high = np.sort(places[ends], axis=1).astype(np.int64).T
    if (loops := low == high).any():
        raise cells.refusal(2 * int(loops.argmax()), "is joined to itself. Remove this row.")
    edges = np.divmod(np.unique(low * len(sites) + high), len(sites))
    return [str(site) for site in sites], np.column_stack(edges)


def _refuse_spoilt_numbers(cells: TextCells, names: list[str], ends: NDArray[np.int32]) -> None:
    """Among numbered sites, "NaN" or "1,200" is a slip that would make a site of its own."""
    if 2 * sum(name.isdecimal() for name in names) <= len(names):
        return
    for code, name in enumerate(names):
        if not name.lstrip("-").isdecimal() and not is_word(name.replace(" ", "")):
            raise cells.refusal(
                int(np.argmax(ends == code)),
                "is not a whole number like the other sites. Write it in digits alone.",
            )


def _find_header(table: Table) -> tuple[Row, list[int]] | None:
    """The row that names the two ends of an edge, and their columns."""
    for index, row in enumerate(table.head):
        names = [plain_name(cell) for cell in row.cells]
        stems = [re.sub(f"^{_SITE}|{_SITE}$", "", name) for name in names]
        others = [cell for other in table.head if other is not row for cell in other.cells]
        for pair in _ENDS + _SHORT_ENDS:
            if not set(pair) <= set(stems):
                continue
            columns = [stems.index(end) for end in pair]
            # "site1,site2" is an edge where other sites are named in the same way.
            kin = {re.sub(r"\d+|.$", "", names[column]) for column in columns}
            alike = any(re.sub(r"\d+|.$", "", plain_name(cell)) in kin for cell in others)
            reused = any(row.cells[column] in others for column in columns)
            if not reused and (pair in _ENDS or (index == 0 and not alike)):
                return row, columns
    return None


def _read_named(table: Table, header: Row, ends: list[int]) -> TextCells:
    others = [column for column, name in enumerate(header.cells) if name and column not in ends]
    groups = [ends, *([column] for column in others)]
    cells, *extras = table.read(header.line + 1, len(header.cells), *groups)
    for column, extra in zip(others, extras, strict=True):
        name = header.cells[column]
        if _WEIGHT.fullmatch(plain_name(name)):
            _refuse_weights(extra)
        elif plain_name(name) != "id" and any(map(is_number, extra.labels()[0])):
            warnings.warn(
                f"{table.path}: the column {name!r} is not used; all edges count alike.",
                stacklevel=3,
            )
    return cells


def _read_bare(table: Table) -> TextCells:
    width = table.width
    if width < 2:
        raise InputError(
            f"{table.path}, line {table.head[0].line}: an edge list needs two sites on each line."
        )
    sites = {cell for row in table.head if len(row.cells) == width for cell in row.cells}
    first = next(row for row in table.head if row.cells[0] in sites or is_number(row.cells[0]))
    groups = [[0, 1], *([column] for column in range(2, width))]
    cells, *extras = table.read(first.line, width, *groups)
    for extra in extras:
        _refuse_weights(extra)
    return cells


def _refuse_weights(weights: TextCells) -> None:
    """Weights of 1, and the empty attributes that NetworkX writes, change nothing."""
    values, codes = weights.labels()
    for code, value in enumerate(values):
        if not re.fullmatch(r"1([.,]0*)?|\{\}|", value):
            raise weights.refusal(
                int(np.argmax(codes == code)),
                "looks like a weight, but all edges count alike in this model. Remove the column.",
            )


def _starts_with_unknown_header(
    cells: TextCells, names: list[str], ends: NDArray[np.int32]
) -> bool:
    """Two names that never come again are a header above numbered sites, and unclear otherwise."""
    if len(ends) < 2 or ends[0, 1] != 1 or ends[1:].min() < 2 or any(map(is_number, names[:2])):
        return False
    if all(map(is_number, names[2:])):
        return True
    raise cells.refusal(
        0, f"and {names[1]!r} could be a header or two sites apart from the rest. {_HEADER_MEND}"
    )
