"""A site's report.html: one self-contained page."""

from pathlib import Path
from typing import Any, NamedTuple

from ...results.report.figures import embedded
from ...results.report.page import write_page
from ...results.report.plans import ground_cover
from ..findings import Findings
from ..suitability import edition4
from .charts import MOST_ROSES, draw_mast, draw_turbine_roses
from .energy_charts import draw_long_term, draw_waterfall
from .maps import commonest_flows, resource_explorer
from .turbulence_charts import MOST_PANELS, draw_turbulence

MOST_MASTS = 12
OFTEN_IN_LEE = 0.1  # of the time


class Failure(NamedTuple):
    """One check, and the turbines that fail it."""

    names: list[str]
    worst_name: str
    worst: edition4.Check


def write_report(findings: Findings, summary: dict[str, Any], path: Path) -> None:
    site = findings.site
    turbines = findings.turbines
    has_turbines = len(turbines.table) > 0
    predictions = findings.cross_prediction
    drawn_masts = zip(site.masts["name"][:MOST_MASTS], findings.measured.masts, strict=False)
    write_page(
        Path(__file__).with_name("report.html"),
        path,
        title=site.case.title,
        summary=summary,
        site=site,
        solved=findings.solved,
        edition4=edition4,
        unconverged=findings.unconverged_sectors.replace(" ", ", "),
        is_turbulence_measured=findings.network.measures_turbulence,
        masts=findings.masts.to_dict("records"),
        predictions=predictions[predictions["from"] != predictions["to"]].to_dict("records"),
        stability=findings.stability.to_dict("records"),
        turbines=turbines.table.to_dict("records"),
        energies=turbines.table["gross_energy_mwh"].dropna().tolist(),
        explorer=resource_explorer(findings),
        scenes=commonest_flows(findings),
        mast_figures=[(name, embedded(draw_mast(mast))) for name, mast in drawn_masts],
        roses=embedded(draw_turbine_roses(turbines, site.compass)) if has_turbines else None,
        ground_cover=ground_cover(site.setting),
        often_in_lee=OFTEN_IN_LEE,
        most_roses=MOST_ROSES,
        turbulence=[embedded(figure) for figure in draw_turbulence(turbines)],
        most_panels=MOST_PANELS,
        verdicts=turbines.verdicts,
        failures=_failures(findings),
        extreme_wind=turbines.extreme_wind,
        energy=findings.energy,
        waterfall=embedded(draw_waterfall(findings.energy)) if findings.energy else None,
        long_term_figures=[
            (name, embedded(draw_long_term(mast)))
            for name, mast in zip(site.masts["name"][:MOST_MASTS], site.long_term, strict=False)
            if mast.correlation
        ],
    )


def _failures(findings: Findings) -> list[Failure]:
    """The commonest first."""
    failed: dict[str, list[tuple[str, edition4.Check]]] = {}
    for name, verdict in zip(findings.turbines.table["name"], findings.turbines.verdicts, strict=True):
        for check in verdict.checks:
            if not check.passes:
                failed.setdefault(check.check, []).append((name, check))
    failures = [
        Failure([name for name, _ in cases], *max(cases, key=lambda case: abs(case[1].value / case[1].limit - 1)))
        for cases in failed.values()
    ]
    return sorted(failures, key=lambda failure: -len(failure.names))
