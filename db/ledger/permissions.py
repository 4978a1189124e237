"""Who may do what. The one table that every read and write is checked against."""

import getpass
from dataclasses import dataclass, replace
from enum import Enum, StrEnum

import sqlalchemy as sa

from db.schema.accounts import account
from labledger.errors import AccessError
from labledger.translations import N_, _


class Role(StrEnum):
    VIEWER = "viewer"
    ANALYST = "analyst"
    EXPERT = "expert"
    ADMINISTRATOR = "administrator"


ROLE_NAMES = {
    Role.VIEWER: N_("viewer"),
    Role.ANALYST: N_("analyst"),
    Role.EXPERT: N_("expert"),
    Role.ADMINISTRATOR: N_("administrator"),
}

_ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})
_EXPERTS = _ADMINISTRATORS | {Role.EXPERT}
_STAFF = _EXPERTS | {Role.ANALYST}
_EVERYONE = frozenset(Role)


class Action(Enum):
    """Its code in the audit trail, its name for people, and the roles that may do it."""

    IMPORT = "import", N_("Import"), _STAFF
    AMEND = "amend", N_("Amend a result"), _STAFF
    WITHDRAW = "withdraw", N_("Withdraw results"), _STAFF
    SAVE_PROFILE = "save_profile", N_("Save an import profile"), _STAFF
    KEEP_RECORDS = "keep_records", N_("Keep attestations and other records"), _EXPERTS
    RENAME = "rename", N_("Rename"), _EXPERTS
    MERGE = "merge", N_("Merge names"), _EXPERTS
    PLAN_STUDY = "plan_study", N_("Plan a study"), _EXPERTS
    DECIDE = "decide", N_("Record a decision"), _EXPERTS
    ISSUE_CERTIFICATE = "issue_certificate", N_("Issue a certificate"), _EXPERTS
    WITHDRAW_CERTIFICATE = "withdraw_certificate", N_("Withdraw a certificate"), _EXPERTS
    SET_LIMITS = "set_limits", N_("Set chart limits"), _EXPERTS
    SIGN_BUDGET = "sign_budget", N_("Sign a budget of uncertainty"), _EXPERTS
    ACKNOWLEDGE_ALERT = "acknowledge_alert", N_("Acknowledge an alert"), _STAFF
    RESOLVE_ALERT = "resolve_alert", N_("Resolve an alert"), _EXPERTS
    REVIEW_PERIOD = "review_period", N_("Record the review of a period"), _EXPERTS
    DISCARD_NOTICE = "discard_notice", N_("Discard a notice"), _EXPERTS
    RUN_JOBS = "run_jobs", N_("Run the jobs"), _STAFF
    # The trail names the laboratories of confidential studies, so an analyst may not read it.
    READ_AUDIT = "read_audit", N_("Read the audit trail"), _EXPERTS | {Role.VIEWER}
    MANAGE_ACCOUNTS = "manage_accounts", N_("Manage accounts"), _ADMINISTRATORS
    MAKE_RECOVERY_CODE = "make_recovery_code", N_("Make a recovery code"), _ADMINISTRATORS
    RECOVER_ACCOUNT = "recover_account", N_("PASSWORD RESET BY RECOVERY CODE"), _ADMINISTRATORS
    RECOVERY_FAILED = "recovery_failed", N_("RECOVERY CODE REFUSED"), _ADMINISTRATORS
    BACKUP = "backup", N_("Back up the warehouse"), _ADMINISTRATORS
    RESTORE = "restore", N_("Restore a backup"), _ADMINISTRATORS
    MIGRATE = "migrate", N_("Upgrade the warehouse"), _ADMINISTRATORS
    CHANGE_PASSWORD = "change_password", N_("Change a password"), _EVERYONE
    SIGN_IN = "sign_in", N_("Sign in"), _EVERYONE
    SIGN_IN_FAILED = "sign_in_failed", N_("Failed sign-in"), _EVERYONE
    SIGN_OUT = "sign_out", N_("Sign out"), _EVERYONE

    def __init__(self, code: str, label: str, roles: frozenset[Role]) -> None:
        self.code = code
        self.label = label
        self.roles = roles


@dataclass(frozen=True)
class Actor:
    """An account; or, while there are none, the operating system's user; or a `service` of the product."""

    name: str
    role: Role = Role.ADMINISTRATOR
    account_id: int | None = None
    laboratory_id: int | None = None
    service: bool = False

    @property
    def own_laboratory(self) -> int | None:
        """The one laboratory that an analyst is confined to. None for every other role."""
        return self.laboratory_id if self.role is Role.ANALYST else None

    def may(self, action: Action) -> bool:
        return self.role in action.roles

    def require(self, action: Action) -> None:
        if not self.may(action):
            role = _(ROLE_NAMES[self.role])
            raise AccessError(
                _("The role “{role}” may not do this: {action}.", role=role, action=_(action.label))
            )

    def require_laboratory(self, laboratory_id: int | None) -> None:
        if self.own_laboratory not in (None, laboratory_id):
            raise AccessError(_("An analyst acts only for their own laboratory."))


def local_actor() -> Actor:
    try:
        return Actor(getpass.getuser())
    except (OSError, KeyError, ImportError):  # a container's user may have no name
        return Actor("unknown")


def accounts_exist(connection: sa.Connection) -> bool:
    return connection.scalar(sa.select(account.c.id).limit(1)) is not None


def standing_actor(connection: sa.Connection, actor: Actor) -> Actor:
    """The actor as the warehouse knows them now, so a disabled account or a changed role acts at once."""
    if actor.service:
        return actor
    if actor.account_id is None:
        if accounts_exist(connection):
            raise AccessError(_("This warehouse has accounts: sign in first."))
        return actor
    row = connection.execute(account.select().where(account.c.id == actor.account_id)).first()
    if row is None or row.disabled:
        raise AccessError(_("This account is disabled."))
    return replace(actor, role=Role(row.role), laboratory_id=row.laboratory_id)
