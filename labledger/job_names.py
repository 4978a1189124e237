"""The scheduled jobs, as their runs and their alerts name them."""

from labledger.translations import N_

# In the order in which they run.
JOB_NAMES = {
    "inbox": N_("Inbox"),
    "precision": N_("Precision"),
    "charts": N_("Control charts"),
    "performance": N_("Performance"),
    "certification": N_("Certification"),
    "uncertainty": N_("Uncertainty"),
    "alerts": N_("Alerts"),
    "notices": N_("Notices"),
    "reports": N_("Monthly reports"),
    "backup": N_("Backup"),
}
