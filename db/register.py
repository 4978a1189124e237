"""Every listing by its name. Only the one asked for is imported."""

from pkgutil import resolve_name

from db.listing import Listing

LISTINGS = {
    "results": "db.results:RESULTS",
    "runs": "db.bench:RUNS",
    "incidents": "db.alerts:INCIDENTS",
    "alerts": "db.alerts:ALERTS",
    "jobs": "db.upkeep:JOBS",
    "studies": "db.studies:STUDIES",
    "certificates": "db.certificates:CERTIFICATES",
    "precision": "db.monitoring:PRECISION",
    "performance": "db.monitoring:PERFORMANCE",
    "standing": "db.monitoring:STANDING",
    "uncertainty": "db.uncertainty:UNCERTAINTY",
    "audit": "db.upkeep:AUDIT",
    "imports": "db.imports:IMPORTS",
    "attestations": "db.characteristics:ATTESTATIONS",
    "references": "db.characteristics:REFERENCES",
    "norms": "db.characteristics:NORMS",
    "standards": "db.characteristics:STANDARDS",
    "proficiency": "db.characteristics:PROFICIENCY",
    "laboratories": "db.characteristics:LABORATORIES",
    "methods": "db.characteristics:METHODS",
    "materials": "db.studies:MATERIALS",
}


def listing(name: str) -> Listing:
    found: Listing = resolve_name(LISTINGS[name])
    return found
