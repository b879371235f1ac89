import io
import sys

import pytest

from weber_cli.printing import print_table, spell_out_missing_symbols


def printed(monkeypatch, encoding, show):
    with monkeypatch.context() as patch:
        for name in ("stdout", "stderr"):
            patch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding, newline="\n"))
        spell_out_missing_symbols()
        show()
        sys.stdout.flush()
        return sys.stdout.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "γ ≥ Cⱼ − Cᵢ, Δλ × 10⁻³, é蟻"),
        ("cp1252", "gamma >= C_j - C_i, Deltalambda × 10^-3, é\\u87fb"),
        ("ascii", "gamma >= C_j - C_i, Deltalambda x 10^-3, e\\u87fb"),
    ],
)
def test_a_symbol_that_the_console_lacks_is_spelt_out(monkeypatch, encoding, expected):
    text = "γ ≥ Cⱼ − Cᵢ, Δλ × 10⁻³, é蟻"
    assert printed(monkeypatch, encoding, lambda: print(text, end="")) == expected


def test_columns_stay_aligned(monkeypatch):
    rows = [{"a": "D", "b": 1}, {"a": "γ", "b": 2}]
    table = printed(monkeypatch, "cp1252", lambda: print_table(rows, headings=False))
    assert table == "  D       1\n  gamma   2\n"
