"""basis.npz, from which the site is opened again."""

from ...results.folder import Files
from ..findings import Findings
from ..site import Site
from ..stored import FILE, Stored


def files(site: Site) -> Files[Findings]:
    return {FILE: lambda findings, path: Stored.of(findings).write(path)}
