"""Files as people really save them: text, tables, grids, images and edge lists."""

from particles.files.arrays import NPY_MARK, map_array, pickle_refusal
from particles.files.cells import MISSING, TextCells, is_number, is_word
from particles.files.export import write_csv
from particles.files.labels import merge_spellings, order_names
from particles.files.tables import Row, Table, open_table, plain_name
from particles.files.text import first_bytes

__all__ = [
    "MISSING",
    "NPY_MARK",
    "Row",
    "Table",
    "TextCells",
    "first_bytes",
    "is_number",
    "is_word",
    "map_array",
    "merge_spellings",
    "open_table",
    "order_names",
    "pickle_refusal",
    "plain_name",
    "write_csv",
]
