from .listings import (
    ATTESTATIONS as ATTESTATIONS,
    LABORATORIES as LABORATORIES,
    METHODS as METHODS,
    NORMS as NORMS,
    PROFICIENCY as PROFICIENCY,
    REFERENCES as REFERENCES,
    STANDARDS as STANDARDS,
    attestation_rows as attestation_rows,
    describe_record as describe_record,
)
from .norms import with_norms as with_norms
from .records import (
    RECORD_KINDS as RECORD_KINDS,
    Record as Record,
    RecordKind as RecordKind,
    overlap as overlap,
    ranges_overlap as ranges_overlap,
)
