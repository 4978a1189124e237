"""The kinds of file that a warehouse imports."""

from dataclasses import replace

from labledger.reading.columns import Column, FileKind, Sign, Type
from labledger.reading.vocabulary import KNOWN, TIME_UNITS, column, in_celsius


def _kind(name: str, required: str, optional: str, *own: Column, marks: str = "") -> FileKind:
    """`own` columns replace the known ones of the same name."""
    columns = KNOWN | {special.name: special for special in own}
    needed = [replace(columns[key], required=True) for key in required.split()]
    return FileKind(name, (*needed, *(columns[key] for key in optional.split())), tuple(marks.split()))


_REFERENCE_VALUE = replace(
    column("value"),
    type=Type.NUMBER,
    russian="Опорное значение",
    synonyms=("reference value", "certified value", "assigned value", "аттестованное значение", "значение"),
)

_REFERENCE_ERROR = replace(column("error"), sign=Sign.NOT_NEGATIVE)

# Its header tells norms from attestations whose laboratory was forgotten.
_NORM_DOCUMENT = replace(column("document"), russian="Норматив", synonyms=("norm", "документ"))

_SPIKE = Column("spike_added", Type.NUMBER, russian="Величина добавки", sign=Sign.NOT_NEGATIVE, in_unit=True)

# A result's time of day in a column of its own; the reader joins it to the date.
TIME = Column(
    "time", Type.TEXT, russian="Время", synonyms=("time of day", "время анализа", "время измерения")
)

_KEPT_FOR = ("exposure", "exposure time", "storage time", "выдержка", "время выдержки", "время хранения")

# Both are read as texts, since only a stability study gives them a meaning.
EXPOSURE = Column(
    "exposure",
    Type.TEXT,
    russian="Время выдержки",
    synonyms=(
        *_KEPT_FOR,
        *(
            f"{name}, {unit}"
            for _days, spellings in TIME_UNITS.values()
            for unit in spellings.split()
            for name in (*_KEPT_FOR, "time", "время")
        ),
    ),
)
TEMPERATURE = Column(
    "temperature",
    Type.TEXT,
    russian="Температура",
    synonyms=(
        *in_celsius(
            "temperature|temp|storage temperature|температура|температура выдержки|температура хранения"
        ),
        *("T, °C", "Т, °С"),
    ),
)

_PROFICIENCY = (
    Column("round", russian="Раунд", synonyms=("PT round", "раунд МСИ", "тур")),
    replace(column("value"), type=Type.NUMBER),
    Column("assigned_value", Type.NUMBER, russian="Приписанное значение", in_unit=True),
    Column(
        "assigned_error",
        Type.NUMBER,
        russian="Неопределенность приписанного значения",
        synonyms=("uncertainty of the assigned value", "погрешность приписанного значения"),
        sign=Sign.POSITIVE,
        in_unit=True,
    ),
    Column("participants", Type.NUMBER, russian="Число участников", sign=Sign.POSITIVE),
    Column("robust", Type.FLAG, russian="Робастная оценка"),
)

# A material's texts for its certificate, with their Russian headers.
_TEXTS = {
    "title": "Наименование СО",
    "batch": "Партия",
    "producer": "Изготовитель",
    "producer_address": "Адрес изготовителя",
    "description": "Описание",
    "intended_use": "Назначение",
    "minimum_sample": "Наименьшая представительная проба",
    "traceability": "Прослеживаемость",
    "storage": "Условия хранения",
    "handling": "Инструкция по применению",
    "commutability": "Коммутативность",
    "safety": "Требования безопасности",
    "normative_document": "Нормативный документ",
}
_LANGUAGE = Column(
    "language",
    Type.CHOICE,
    russian="Язык",
    choices={"en": ("английский", "english"), "ru": ("русский", "russian")},
)

KINDS = {
    kind.name: kind
    for kind in (
        _kind(
            "results",
            "lab method material analyte value",
            "unit date operator instrument calibration run sample replicate kind error study note"
            " spike_added exposure temperature",
            _SPIKE,
            EXPOSURE,
            TEMPERATURE,
        ),
        _kind(
            "attestations",
            "lab method analyte valid_from",
            "valid_to unit basis repeatability_sd intermediate_sd reproducibility_sd theta error"
            " range_min range_max document repeatability_limit reproducibility_limit replicates",
        ),
        _kind(
            "references",
            "material analyte value error",
            "unit valid_from valid_to",
            _REFERENCE_VALUE,
            _REFERENCE_ERROR,
        ),
        _kind(
            "studies",
            "study material analyte scheme",
            "unit certifying_lab certifying_method allowed_error sigma_h edition rounding homogeneity_study"
            " stability_study include_stability shelf_life standard variant factors confidential campaign"
            " storage_temperature transit_days allowed_change",
        ),
        _kind(
            "proficiency",
            "lab method analyte round date value assigned_value",
            "sample unit assigned_error reproducibility_sd participants robust basis",
            *_PROFICIENCY,
            marks="round assigned_value",
        ),
        _kind("laboratories", "lab", "organisation address", marks="organisation address"),
        _kind("methods", "method", "primary document", marks="primary document"),
        _kind(
            "materials",
            "material",
            " ".join([*_TEXTS, "language"]),
            *(Column(name, Type.TEXT, russian=russian) for name, russian in _TEXTS.items()),
            _LANGUAGE,
            # Files of results have columns for a batch and a description too.
            marks=" ".join(name for name in _TEXTS if name not in ("batch", "description")),
        ),
        _kind("standards", "standard valid_from", "valid_to unit theta sd error_limit document"),
        _kind(
            "norms",
            "method analyte",
            "valid_from valid_to unit basis repeatability_sd intermediate_sd reproducibility_sd theta error"
            " range_min range_max document",
            _NORM_DOCUMENT,
            marks="norm норматив",
        ),
    )
}
