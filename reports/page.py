"""Self-contained HTML pages, and the card that shows an answer in a notebook."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from . import wording
from .charts import plotly_script

MOST_ROWS = 12  # of a table on a card


def write_page(template: str, path: Path, **values: Any) -> None:
    path.write_text(_rendered(template, today=date.today(), **values), encoding="utf-8")


def card(
    title: str,
    headline: str,
    tables: Sequence[pd.DataFrame],
    answer: object,
    credits: Sequence[str] = (),
    picture: str = "",
) -> str:
    """Return the HTML of an answer, with its `converged` and its `warnings` if it has those."""
    return _rendered(
        "card.html",
        title=title,
        headline=headline,
        converged=getattr(answer, "converged", True),
        warnings=getattr(answer, "warnings", []),
        tables=[
            each.to_html(index=False, max_rows=MOST_ROWS, float_format="{:.4g}".format) for each in tables if len(each)
        ],
        credits=credits,
        picture=picture,
    )


def _rendered(template: str, **values: Any) -> str:
    """Fill one of the templates. The values are escaped."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, finalize=wording.signless_zero)
    environment.globals |= {
        "plotly_script": plotly_script,
        "thousands": wording.thousands,
        "told_apart": wording.told_apart,
    }
    environment.filters |= {"typeset": wording.typeset, "for_a_client": wording.for_a_client}
    return environment.get_template(template).render(**values)
