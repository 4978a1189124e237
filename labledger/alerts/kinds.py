"""What an alert or incident can be about, how grave it is, and the states it passes through."""

from enum import StrEnum

from labledger.translations import N_


class AlertRule(StrEnum):
    CONTROL_RULE = "control_rule"
    PRECISION_EXCEEDED = "precision_exceeded"
    BIAS = "bias"
    SUSPECT_RESULT = "suspect_result"
    ATTESTATION_EXPIRING = "attestation_expiring"
    ATTESTATION_LAPSED = "attestation_lapsed"
    CONTROLS_OVERDUE = "controls_overdue"
    STUDY_STATUS = "study_status"
    CERTIFICATE_FLAGGED = "certificate_flagged"
    CERTIFICATE_EXPIRING = "certificate_expiring"
    MONITORING_DUE = "monitoring_due"
    MONITORING_REPEAT = "monitoring_repeat"
    JOB_FAILED = "job_failed"
    FILE_REJECTED = "file_rejected"


# Raised by the runner, and not by the alerts job.
JOB_RULES = (AlertRule.JOB_FAILED, AlertRule.FILE_REJECTED)


class AlertState(StrEnum):
    OPEN = "open"
    ACKNOWLEDGED = "acknowledged"
    RESOLVED = "resolved"


class IncidentSeverity(StrEnum):
    """From the mildest up."""

    MINOR = "minor"
    MAJOR = "major"
    CRITICAL = "critical"


SEVERITY_NAMES: dict[str, str] = {
    IncidentSeverity.MINOR: N_("minor"),
    IncidentSeverity.MAJOR: N_("major"),
    IncidentSeverity.CRITICAL: N_("critical"),
}

RULE_NAMES: dict[str, str] = {
    AlertRule.CONTROL_RULE: N_("Control rule broken"),
    AlertRule.PRECISION_EXCEEDED: N_("Attested precision exceeded"),
    AlertRule.BIAS: N_("Significant bias"),
    AlertRule.SUSPECT_RESULT: N_("A result looks mistyped"),
    AlertRule.ATTESTATION_EXPIRING: N_("Attestation about to lapse"),
    AlertRule.ATTESTATION_LAPSED: N_("Attestation lapsed"),
    AlertRule.CONTROLS_OVERDUE: N_("Controls overdue"),
    AlertRule.STUDY_STATUS: N_("Study status changed"),
    AlertRule.CERTIFICATE_FLAGGED: N_("Certificate flagged for review"),
    AlertRule.CERTIFICATE_EXPIRING: N_("Certificate expiring"),
    AlertRule.MONITORING_DUE: N_("Monitoring point due"),
    AlertRule.MONITORING_REPEAT: N_("Monitoring point to be repeated"),
    AlertRule.JOB_FAILED: N_("Job failed"),
    AlertRule.FILE_REJECTED: N_("File rejected by the inbox"),
}

STATE_NAMES: dict[str, str] = {
    AlertState.OPEN: N_("open"),
    AlertState.ACKNOWLEDGED: N_("acknowledged"),
    AlertState.RESOLVED: N_("resolved"),
}
