"""A site's report.html: one self-contained page."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..results.folder import Files
from ..siting.doubts import OFTEN_IN_LEE, with_commas
from ..siting.energy.curtailment import MONTHS, in_words
from ..siting.energy.wakes import NAMES
from ..siting.findings import Findings
from ..siting.site import Site
from ..siting.suitability import iec
from ..siting.summary import site_summary
from ..version import VERSION
from . import audit, site_charts
from .page import write_page
from .plans import ground_cover
from .site_maps import commonest_flows, next_mast_map, resource_explorer

MOST_ROSES = 60
MOST_PANELS = 120  # of turbulence
MOST_MASTS = 12


class Failure(NamedTuple):
    """One check, and the turbines that fail it."""

    names: list[str]
    worst_name: str
    worst: iec.LimitCheck


def files(site: Site) -> Files[Findings]:
    return {"report.html": _write}


def _write(findings: Findings, path: Path) -> None:
    site = findings.site
    turbines = findings.turbines
    conditions = findings.conditions
    energy = findings.energy
    production = findings.production
    names = list(turbines["name"])
    most_turbulent = np.sort(turbines["effective_turbulence_15"].to_numpy().argsort()[-MOST_PANELS:])
    failed_checks = [[check for check in each.checks if not check.passes] for each in conditions.verdicts]
    models = audit.turbine_models(site)
    predictions = findings.cross_prediction
    drawn_masts = zip(site.masts["name"][:MOST_MASTS], findings.measured.masts, findings.comparisons, strict=False)
    write_page(
        "site.html",
        path,
        title=site.case.title,
        credits=site.case.terrain.credits,
        version=VERSION,
        summary=site_summary(findings),
        site=site,
        solved=findings.solved,
        iec=iec,
        unconverged=with_commas(findings.unconverged_sectors),
        is_turbulence_measured=findings.network.measures_turbulence,
        masts=findings.masts.to_dict("records"),
        predictions=predictions[predictions["from"] != predictions["to"]].to_dict("records"),
        stability=findings.stability.to_dict("records"),
        turbines=turbines.to_dict("records"),
        failed_checks=failed_checks,
        ground_and_air=audit.ground_and_air(site),
        models=models,
        model_counts=Counter(models),
        checksums=list(audit.checksums(site)),
        energies=turbines["gross_energy_mwh"].dropna().tolist(),
        explorer=resource_explorer(findings),
        scenes=commonest_flows(findings),
        mast_figures=[
            (
                name,
                site_charts.record_charts(mast.climate.logbook),
                site_charts.mast_charts(mast),
                site_charts.comparison_charts(comparison, site.compass),
            )
            for name, mast, comparison in drawn_masts
        ],
        roses=[
            site_charts.turbine_rose(name, conditions.hubs, number, site.compass)
            for number, name in enumerate(names[:MOST_ROSES])
        ],
        ground_cover=ground_cover(site.setting),
        often_in_lee=OFTEN_IN_LEE,
        most_roses=MOST_ROSES,
        turbulence=[
            site_charts.turbulence_chart(names[number], conditions.verdicts[number]) for number in most_turbulent
        ],
        most_panels=MOST_PANELS,
        failures=_failures(names, failed_checks),
        extreme_wind=conditions.extreme_wind,
        energy=energy,
        production=production,
        years=[site_charts.yearly_chart(production, energy.p50)]
        if energy and production and len(production.by_year) > 1
        else [],
        months=MONTHS,
        rules=list(map(in_words, site.keys.curtailment)),
        proposals=findings.proposals,
        next_mast=findings.next_mast,
        next_mast_map=[next_mast_map(findings, findings.next_mast)] if findings.next_mast else [],
        wake_models=NAMES,
        waterfall=site_charts.waterfall(energy) if energy else None,
        long_term_figures=[
            (name, site_charts.long_term_charts(mast))
            for name, mast in zip(site.masts["name"][:MOST_MASTS], site.long_term, strict=False)
            if mast.correlation
        ],
    )


def _failures(names: list[str], failed_checks: list[list[iec.LimitCheck]]) -> list[Failure]:
    """Return the checks that fail, the commonest first."""
    failed: dict[str, list[tuple[str, iec.LimitCheck]]] = {}
    for name, checks in zip(names, failed_checks, strict=True):
        for check in checks:
            failed.setdefault(check.check, []).append((name, check))
    failures = [
        Failure([name for name, _ in cases], *max(cases, key=lambda case: abs(case[1].value / case[1].limit - 1)))
        for cases in failed.values()
    ]
    return sorted(failures, key=lambda failure: -len(failure.names))
