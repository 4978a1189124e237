import re

import pytest

from db.accounts import add_account, authenticate
from db.certificates import certificate_of, issue, trace, verify, withdraw
from db.imports import amend_result
from db.ledger import Role
from db.monitoring import study_scores
from db.names import laboratory_code, rename
from db.studies import (
    decide,
    list_studies,
    participants_standing,
    planning,
    result_forms,
    stored_definitions,
    study_view,
)
from labledger.errors import AccessError
from labledger.serialisation import to_json
from labledger.studies import DecisionKind, Proposal
from tests.imported import listed, load_rows
from tests.studies import (
    ABC,
    attest,
    codes,
    define,
    evaluation,
    figures,
    ready_study,
    result,
    result_id,
    run_job,
    stored,
)

pytestmark = pytest.mark.usefixtures("quick_passwords")

PASSWORD = "a long enough passphrase"


def accounts(warehouse, **roles):
    """The warehouse as each of them, after an administrator. An analyst is Beta's."""
    add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
    admin = warehouse.acting_as(authenticate(warehouse, "admin", PASSWORD))
    for name, role in roles.items():
        add_account(admin, name, role, PASSWORD, lab="Beta" if role is Role.ANALYST else None)
    return [admin, *(warehouse.acting_as(authenticate(warehouse, name, PASSWORD)) for name in roles)]


def test_whoever_changed_a_result_cannot_issue_and_the_password_is_asked_again(warehouse):
    ready_study(warehouse)
    admin, expert, analyst = accounts(warehouse, expert=Role.EXPERT, analyst=Role.ANALYST)
    amend_result(admin, result_id(admin, "Beta"), {"value": "10.05"}, reason="misread")
    for act, refusal in (
        (lambda: issue(admin, "S", password=PASSWORD), "another expert must issue"),
        (lambda: issue(expert, "S"), "password again"),
        (lambda: issue(expert, "S", password="not the right one"), "password is wrong"),
        (lambda: issue(analyst, "S", password=PASSWORD), "may not"),
        (lambda: decide(analyst, "S", Proposal(kind=DecisionKind.FAIL, reason="no")), "may not"),
        (lambda: planning.add_expert(analyst, "S", "EX-1"), "may not"),
        (lambda: define(analyst, "single", "new"), "may not"),
        (lambda: withdraw(analyst, "1", reason="no"), "may not"),
    ):
        with pytest.raises(AccessError, match=refusal):
            act()
    assert issue(expert, "S", password=PASSWORD).issued_by == "expert"


def test_an_analyst_gets_other_laboratories_only_as_codes_from_every_query(warehouse):
    define(warehouse, "confirmed", certifying_lab="Alpha", confidential="yes")
    attest(warehouse, document="Secret certificate")
    for lab in ABC:
        planning.add_participant(warehouse, "S", lab, "ICP")
    labels = dict.fromkeys(
        ("operator", "instrument", "calibration", "run", "sample", "replicate"), "Secret-1"
    )
    figures(warehouse, (10, 0.1), None, (10.9, 0.1), (10, 0.3), **labels, note="Secret acid")
    figures(warehouse, None, (10.1, 0.3))
    planning.set_programme(warehouse, "S", samples="Two bottles go to ALPHA.")
    decide(warehouse, "S", Proposal(kind=DecisionKind.EXCLUDE, lab="Gamma", reason="Gamma's secret fault"))
    number = issue(warehouse, "S").number
    rename(warehouse, "lab", "Delta", "Omega", reason="renamed")
    admin, analyst = accounts(warehouse, analyst=Role.ANALYST)

    def everything(reader):
        with reader.read() as connection:
            by_study = (study_view, participants_standing, result_forms)
            return to_json(
                [
                    *(query(connection) for query in (list_studies, stored_definitions, study_scores)),
                    *(query(connection, "S") for query in by_study),
                    *(query(connection, number) for query in (certificate_of, trace, verify)),
                    study_scores(connection, lab="Gamma"),
                    listed(reader),
                ]
            )

    private = re.compile("alpha|gamma|delta|omega|secret-1|secret acid|secret fault", re.IGNORECASE)
    assert len({found.lower() for found in private.findall(everything(admin))}) == 7
    shown = everything(analyst)
    run_job(admin)
    shown += everything(analyst)
    assert "no_internal_control" in codes(stored(analyst))
    assert private.findall(shown) == []
    assert "Beta" in shown
    assert len(set(re.findall(r"L-\w{5}", shown))) == 3
    assert stored(analyst).value == stored(admin).value == 10
    with analyst.read() as connection:
        assert [one.lab for one in trace(connection, number) if one.file] == ["Beta"]
        assert study_scores(connection, lab="Gamma") == []


def test_units_of_the_material_stay_shared_under_the_codes(local):
    define(local, "homogeneity", confidential="yes")
    rows = [("Alpha", 5.01, 1), ("Beta", 5.03, 1), ("Alpha", 5.06, 2), ("Beta", 5.05, 2)]
    load_rows(
        local, [result(lab, x, sample=n) for lab, x, n in (*rows, ("Alpha", 4.98, 3), ("Alpha", 5.0, 3))]
    )
    admin, analyst = accounts(local, analyst=Role.ANALYST)
    assert evaluation(analyst).homogeneity.s_bb == pytest.approx(evaluation(admin).homogeneity.s_bb)
    assert "3" not in {one.sample for one in evaluation(analyst).inputs.results}


def test_codes_follow_no_order_and_differ_between_studies():
    made = [laboratory_code("seed", number) for number in range(1, 21)]
    assert len(set(made)) == 20
    assert sorted(made) not in (made, made[::-1])
    assert laboratory_code("another", 1) not in made
