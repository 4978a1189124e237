"""The library's messages name commands and their options. On a page they name its controls instead."""

import re

from labledger.translations import N_, _

CONTROLS = {
    "--across": N_("Headers of a wide table"),
    "--amend": N_("They correct the stored ones"),
    "--append": N_("They are further results"),
    "--date-order": N_("Order in dates"),
    "--decimal": N_("Decimal mark"),
    "--decimal comma": N_("decimal comma"),
    "--decimal either": N_("either mark"),
    "--decimal point": N_("decimal point"),
    "--duplicates keep": N_("keep both"),
    "--duplicates withdraw": N_("withdraw the second"),
    "--encoding": N_("Encoding"),
    "--fill-down": N_("Empty cells repeat the one above"),
    "--header-row": N_("Row of the header"),
    "--header-rows": N_("Number of header rows"),
    "--keep-rows": N_("Rows to read as results"),
    "--kind": N_("Kind of file"),
    "--map": N_("What each column is"),
    "--means": N_("What a cell's text means"),
    "--only": N_("Use only"),
    "--reason": N_("Reason"),
    "--separator comma": N_("Between cells: comma"),
    "--separator": N_("Between cells"),
    "--set": N_("What the file does not say"),
    "--sheet": N_("Sheets"),
    "--skip-empty": N_("Skip empty results"),
    "--skip-rows": N_("Rows to skip"),
    "--theta": N_("θ where the table has none"),
    "--where": N_("Rows to choose by a column's value"),
    "`labledger name merge`": N_("Merge names"),
    "`labledger name release`": N_("Release a former spelling"),
    "`labledger result amend`": N_("Amend it"),
    "`labledger result move`": N_("Move the results"),
    "`labledger run`": N_("Run the jobs"),
    "`labledger show imports`": N_("Imports"),
}

_ARGUMENT = r"(?: '[^']*'| \w+=(?:…|relative \w+ absolute)| --reason [A-ZА-Я]+| dmy \w+ mdy)?"
_OPTION = re.compile(
    rf"(?<![\w-])({'|'.join(map(re.escape, sorted(CONTROLS, reverse=True)))})(?![\w-]){_ARGUMENT}"
)


def in_page_terms(text: str) -> str:
    return _OPTION.sub(lambda found: _("“{control}”", control=_(CONTROLS[found[1]])), text)


def control(option: str) -> str:
    """The label of the control that stands for a command's option."""
    return _(CONTROLS[option])
