"""What a site's summary.json holds."""

from typing import Any

from .energy.losses import Item
from .energy.net import NetEnergy
from .energy.next_mast import NextMast
from .energy.production import Production
from .energy.uncertainty import LEVELS, LIFE, YEARS
from .findings import Findings
from .site import Site
from .tables.masts import mast_records

NET_ENERGY_KEYS = (
    "net_energy_mwh",
    "p90_mwh",
    "wake_loss_percent",
    "external_wake_loss_percent",
    "curtailment_loss_percent",
    "wake_models",
    "losses",
    "uncertainty",
    "exceedance",
)


def site_summary(findings: Findings) -> dict[str, Any]:
    site = findings.site
    energies = findings.turbines["gross_energy_mwh"]
    flows = [flow.model_dump() for flow in findings.solved]
    return {
        "converged": findings.converged,
        "unconverged_sectors": sorted({flow.direction for flow in findings.solved if not flow.converged}),
        "warnings": findings.warnings,
        "gross_energy_mwh": round(float(energies.sum()), 1) if energies.notna().any() else None,
        **_net_energy(findings.energy),
        "production": _production(findings.production) if findings.production else None,
        "proposed_curtailment": findings.proposals.as_json(),
        "next_mast": _next_mast(findings.next_mast, site) if findings.next_mast else None,
        "first_estimate": site.is_first_estimate,
        "long_term_reference": site.reference.origin if site.reference else None,
        "climates": dict(zip(site.masts["name"], findings.masts["climate"], strict=True)),
        "mast_records": mast_records(site),
        "sectors": [flow for flow in flows if flow["direction"] not in site.extra_directions],
        "extra_directions": [flow for flow in flows if flow["direction"] in site.extra_directions],
        "crs": site.setting.crs.to_string() if site.setting.crs else None,
        "credits": site.case.terrain.credits,
        "case": site.case.with_keys({"output.heights": site.heights}).as_json(),
    }


def _net_energy(energy: NetEnergy | None) -> dict[str, Any]:
    if not energy:
        return dict.fromkeys(NET_ENERGY_KEYS)
    budget = energy.budget
    return {
        "net_energy_mwh": round(energy.p50, 1),
        "p90_mwh": round(energy.exceeded(90, LIFE), 1),
        "wake_loss_percent": round(energy.losses[0].percent, 3),
        "external_wake_loss_percent": round(energy.external_wake_loss, 3),
        "curtailment_loss_percent": round(energy.curtailment_loss, 3),
        "wake_models": {model: round(percent, 3) for model, percent in energy.wake_models.items()},
        "losses": _items(energy.losses),
        "uncertainty": {
            "of_speed": _items([*(line.item for line in budget.of_speed), budget.variability]),
            "of_energy": _items([line.item for line in budget.of_energy]),
            "sensitivity": round(budget.sensitivity, 3),
        },
        "exceedance": [
            {"years": years, "uncertainty_percent": round(budget.total(years), 3)}
            | {f"p{level}_mwh": round(energy.exceeded(level, years), 1) for level in LEVELS}
            for years in YEARS
        ],
    }


def _production(production: Production) -> dict[str, Any]:
    return {
        "mean_mwh": round(production.mwh, 1),
        "years_mwh": {str(year): round(mwh, 1) for year, mwh in production.by_year.items()},
        "spread_percent": production.spread and round(production.spread, 2),
    }


def _next_mast(mast: NextMast, site: Site) -> dict[str, float]:
    x, y = site.setting.coordinates.to_own(mast.x, mast.y)
    return {"x": float(x), "y": float(y), "height": mast.height, "uncertainty_percent": round(mast.uncertainty, 3)}


def _items(items: list[Item]) -> list[dict[str, Any]]:
    return [item._replace(percent=round(item.percent, 3))._asdict() for item in items]
