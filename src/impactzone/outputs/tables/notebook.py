"""Shows a result in a Jupyter notebook."""

import html
from collections.abc import Sequence

import pandas as pd

from impactzone.messages import whole
from impactzone.notices import Notice, lines
from impactzone.outputs.palette import LEVEL_COLOURS
from impactzone.outputs.tables.rounding import is_count_of_people, round_table

_OTHER_COUNTS = ("buildings", "sensitive_places", "score")


def as_html(table: pd.DataFrame, notices: Sequence[Notice], headline: str = "") -> str:
    """Return HTML with a headline, the notices, and the table without its empty columns."""
    filled = round_table(table).loc[:, ~(table.isna() | table.eq("")).all()]
    counts = [column for column in filled if is_count_of_people(column) or column.endswith(_OTHER_COUNTS)]
    decimals = {column: 6 if column in ("lat", "lon") else 2 for column in filled if column not in counts}
    shown = filled.round(decimals).to_html(
        index=False, na_rep="?", max_rows=60, border=0, formatters=dict.fromkeys(counts, whole)
    )
    serious: list[str] = []
    notes: list[str] = []
    for notice, line in zip(notices, lines(notices), strict=True):
        paragraph = f'<p style="color:{LEVEL_COLOURS[notice.level]}">{html.escape(line)}</p>'
        (notes if notice.level == "note" else serious).append(paragraph)
    folded = f"<details><summary>Notes ({len(notes)})</summary>{''.join(notes)}</details>" if notes else ""
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{html.escape(headline)}</b></p>'
        f"{''.join(serious)}{shown}{folded}</div>"
    )
