"""What a site assessment prints."""

import json
from pathlib import Path
from textwrap import shorten
from typing import Any

import click
import pandas as pd

from ..api.site import Assessment
from ..siting.assessment import SiteProgress
from ..siting.description import describe_site
from ..siting.site import Site
from .output import say_where

TURBINE_COLUMNS = {
    "name": "turbine",
    "mean_speed": "m/s",
    "gross_energy_mwh": "gross MWh",
    "wake_loss_percent": "wakes %",
    "net_energy_mwh": "net MWh",
    "v50": "V50",
    "needed_class": "class",
    "failed_checks": "fails",
    "separated_sectors": "separated in",
}
MOST_ROWS = 40


class SiteDisplay(SiteProgress):
    def __init__(self) -> None:
        self._printed_warnings: list[str] = []

    def site(self, site: Site) -> None:
        self._printed_warnings = site.warnings
        click.echo("\n".join(describe_site(site)))

    def stage(self, name: str) -> None:
        click.echo(name)

    def verdict(self, assessment: Assessment, folder: Path) -> None:
        if len(assessment.turbines):
            _print_turbines(assessment.turbines)
        if assessment.summary["net_energy_mwh"] is not None:
            _print_energy(assessment.summary)
        _print_proposals(assessment.summary["proposed_curtailment"])
        _print_cross_prediction(assessment.cross_prediction)
        for warning in assessment.warnings:
            if warning not in self._printed_warnings:
                click.echo(f"Warning: {warning}", err=True)
        if not assessment.summary["crs"]:
            click.echo("There is no KMZ, since the terrain has no CRS; terrain.crs gives a DEM one.")
        if assessment.converged:
            click.secho("Every sector converged.", fg="green")
        say_where(folder, assessment.summary["files"])


def _print_turbines(turbines: pd.DataFrame) -> None:
    table = turbines[list(TURBINE_COLUMNS)].rename(columns=TURBINE_COLUMNS)
    decimals = {"m/s": 2, "gross MWh": 0, "wakes %": 1, "net MWh": 0, "V50": 1}
    formatters = {name: f"{{:.{count}f}}".format for name, count in decimals.items()}
    table["separated in"] = [shorten(directions, 28, placeholder=" ...") for directions in table["separated in"]]
    click.echo(table.to_string(index=False, max_rows=MOST_ROWS, formatters=formatters, na_rep="-"))


def _print_energy(summary: dict[str, Any]) -> None:
    assumed = [loss["name"] for loss in summary["losses"] if loss["source"] == "assumed" and loss["percent"]]
    click.echo(
        f"Net energy {summary['net_energy_mwh']:,.0f} MWh a year, of {summary['gross_energy_mwh']:,.0f} gross. "
        f"P90 over 20 years: {summary['p90_mwh']:,.0f}."
        + (f" Assumed losses: {', '.join(assumed)}." if assumed else "")
    )


def _print_proposals(proposals: dict[str, Any]) -> None:
    if proposals["turbines"]:
        cost = "" if proposals["cost_mwh"] is None else f", for {proposals['cost_mwh']:,.0f} MWh a year"
        click.echo(f"These rules, under site.curtailment, would mend failed checks{cost}:")
    for turbine in proposals["turbines"]:
        for rule in turbine["rules"]:
            click.echo(f"  - {json.dumps(rule, ensure_ascii=False)}  # {', '.join(turbine['mends'])}")


def _print_cross_prediction(predictions: pd.DataFrame) -> None:
    for row in predictions.head(MOST_ROWS).to_dict("records"):
        if row["from"] != row["to"]:
            error = row["speed_error_percent"]
            click.echo(f"{row['from']} predicts {row['to']} with an error of {error:+.1f} % in speed")
