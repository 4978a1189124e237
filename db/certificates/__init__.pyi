from .issuing import issue as issue, issue_material as issue_material, withdraw as withdraw
from .lifetime import extend as extend, lifetime_of as lifetime_of
from .listing import CERTIFICATES as CERTIFICATES
from .queries import (
    CertificateSummary as CertificateSummary,
    certificate_concealment as certificate_concealment,
    certificate_of as certificate_of,
    document_of as document_of,
    list_certificates as list_certificates,
)
from .references import serves_as_reference as serves_as_reference
from .tracing import (
    FIGURE_NAMES as FIGURE_NAMES,
    Figure as Figure,
    TracedResult as TracedResult,
    trace as trace,
)
from .verification import Verification as Verification, verify as verify
