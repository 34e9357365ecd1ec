"""A prepared site in a few lines, as `oroshi check` and `oroshi site` print it."""

from dataclasses import replace

from ..runs.description import describe
from .climate.observed import ObservedClimate
from .energy.curtailment import in_words
from .long_term.correction import LongTerm
from .site import Site


def describe_site(site: Site) -> list[str]:
    largest = max(site.sectors, key=lambda sector: sector.memory)
    lines = describe(replace(largest, warnings=[]))
    lines.append(f"Sectors   {site.keys.sectors}; the grid above is the largest")
    if site.is_classed:
        lines.append(f"Classes   {', '.join(f'{each.name} at {each.speed:g} m/s' for each in site.classes)}")
    for mast, climate, long_term in zip(site.masts.itertuples(), site.climates, site.long_term, strict=True):
        coverage = "" if climate.coverage is None else f", coverage {climate.coverage:.1%}"
        lines.append(
            f"Mast      {mast.name}: {climate.mean_speed:.2f} m/s at {mast.height:g} m; {climate.origin}{coverage}"
        )
        lines += [f"          {line}" for line in _columns_and_drops(climate)]
        if cups := climate.soundings.speeds:
            lines.append(f"          its profile is followed from {cups.low:g} to {cups.high:g} m")
        if mast.Index in site.lidars:
            lines.append("          it is a lidar, whose error in the curved flow is taken off")
        if long_term.correlation:
            lines.append(f"          {_correction(long_term)}")
    if site.reference:
        lines.append(f"Reference {site.reference.origin}")
    if site.assumes_roughness:
        lines.append(f"Assumed   a z0 of {site.case.terrain.roughness:g} m; give terrain.roughness")
    lines.append(f"Density   from {site.air.basis or 'the standard atmosphere, which is assumed'}")
    lines.append(f"Turbines  {len(site.layout)}" + f", and {len(site.neighbours)} neighbours" * bool(site.neighbours))
    lines += [f"          {line}" for line in dict.fromkeys([*site.layout.taken, *site.neighbours.taken])]
    lines += [f"Rule      {in_words(rule)}" for rule in site.keys.curtailment]
    return lines + [f"Warning: {warning}" for warning in site.warnings]


def _correction(mast: LongTerm) -> str:
    assert mast.correlation
    return (
        f"long term: {mast.climate.mean_speed:.2f} m/s; r = {mast.correlation.coefficient:.3f} over "
        f"{len(mast.correlation.pairs):,} hours, with a clock offset of {mast.clock_offset} h"
    )


def _columns_and_drops(climate: ObservedClimate) -> list[str]:
    lines = []
    for column in climate.columns:
        height = "of no stated height" if column.height is None else f"at {column.height:.4g} m"
        unit = f", in {column.unit}" if column.unit else ""
        lines.append(f"{column.use}: {column.name}, {height}{unit}")
    if climate.columns:
        drops = [f"{count:,} ({reason})" for reason, count in climate.dropped.items()]
        lines.append(f"records dropped: {', '.join(drops) or 'none'}")
        lines += [f"records mended: {count:,} ({mending})" for mending, count in climate.mended.items()]
    return lines
