"""Every known column, with its English and Russian headers."""

from dataclasses import replace
from typing import Any

from labledger.names import name_key
from labledger.reading.columns import Column, Sign, Type


def _known(name: str, type: Type, russian: str, synonyms: str = "", **details: Any) -> Column:
    return Column(name, type, False, tuple(filter(None, synonyms.split("|"))), russian, **details)


def _name(name: str, russian: str, synonyms: str = "") -> Column:
    return _known(name, Type.NAME, russian, synonyms)


def _size(name: str, russian: str, synonyms: str = "", sign: Sign = Sign.POSITIVE) -> Column:
    return _known(name, Type.NUMBER, russian, synonyms, sign=sign, in_unit=True)


def _choice(name: str, russian: str, synonyms: str, default: str | None, **choices: str) -> Column:
    spellings = {choice: tuple(others.split("|")) for choice, others in choices.items()}
    return _known(name, Type.CHOICE, russian, synonyms, choices=spellings, default=default)


def in_celsius(headers: str) -> list[str]:
    """Each header, also with °C in Latin or Cyrillic."""
    return [header + unit for header in headers.split("|") for unit in ("", ", °C", ", °С")]


_COLUMNS = (
    _name("lab", "Лаборатория", "laboratory|participant|лаб|участник|испытательная лаборатория|ИЛ"),
    _name(
        "method",
        "Методика",
        "procedure|technique|test method|метод|МВИ|методика измерений|методика анализа|метод анализа"
        "|метод измерений",
    ),
    _name(
        "material",
        "Материал",
        "reference material|control material|RM|CRM|lot|стандартный образец|ГСО|образец для контроля"
        "|контрольный образец|партия|объект",
    ),
    _name(
        "analyte",
        "Компонент",
        "component|element|measurand|parameter|determinand|compound|аналит|элемент|показатель|параметр"
        "|определяемый компонент|определяемый показатель|определяемый элемент|аттестуемая характеристика",
    ),
    _known(
        "value",
        Type.VALUE,
        "Результат",
        "result|measured value|result value|measurement|reading|concentration|conc|content|mass fraction"
        "|значение|результат измерения|результат измерений|результат анализа|результат определения"
        "|измеренное значение|содержание|концентрация|массовая доля|массовая концентрация|found|найдено"
        "|результат контрольного измерения|результат испытания|результат испытаний"
        "|результаты измерений|результаты анализа|результаты определений"
        "|результат параллельного определения|результаты параллельных определений"
        "|результат ± погрешность|результат ± неопределенность|result ± error|result ± uncertainty",
        in_unit=True,
    ),
    _known(
        "unit",
        Type.UNIT,
        "Единица",
        "units|uom|unit of measure|unit of measurement|единицы|ед|ед изм|единица измерения"
        "|единицы измерения|единица измерений|ед измерения|размерность",
    ),
    _known(
        "date",
        Type.DATE,
        "Дата",
        "analysis date|date of analysis|measurement date|date of measurement|test date|date and time"
        "|date time|timestamp|measured at|measured on|day|дата анализа|дата измерения|дата измерений"
        "|дата испытания|дата и время|дата время|день|acq date time|acquisition date|date analysed"
        "|date analyzed|result date|date of result|run date|дата результата"
        "|дата контроля|дата проведения анализа",
    ),
    _name("operator", "Оператор", "analyst|technician|исполнитель|аналитик|лаборант"),
    _name("instrument", "Прибор", "equipment|device|analyser|analyzer|средство измерений|СИ|оборудование"),
    _name("calibration", "Градуировка", "calib|калибровка"),
    _name("run", "Серия", "batch|analytical run|серия измерений"),
    _name("sample", "Проба", "specimen|portion|bottle|образец|навеска|экземпляр"),
    _name(
        "replicate",
        "№ параллельного определения",
        "rep|repl|repeat|repetition|повтор|повторность|параллель|параллельное|параллельная|определение"
        "|параллельное определение|параллельные определения",
    ),
    _choice(
        "kind",
        "Вид пробы",
        "result kind|sample type|вид|тип пробы|вид результата",
        "control",
        control="контрольная|контроль|контрольный|QC|контрольная проба|контрольный образец|ГСО"
        "|control sample|QC sample"
        "|check standard|check std|QC check|CRM|CCV|ICV|LCS",
        routine="рабочая|рабочий|рутинная|рутинный|рабочая проба|проба|sample|routine sample|unknown|unk",
        blank="холостая|холостой|холостая проба|холостой опыт|бланк|method blank|reagent blank|blk|CCB|ICB",
    ),
    _size("error", "Погрешность", "uncertainty|expanded uncertainty|error bound|delta|Δ|±|неопределенность"),
    _name("study", "Исследование", "программа"),
    _known(
        "note",
        Type.TEXT,
        "Примечание",
        "notes|comment|comments|remark|remarks|departure from the method|departures from the method"
        "|примечания|комментарий|отклонения от методики|отступления от методики",
    ),
    _known(
        "valid_from", Type.DATE, "Действует с", "from|start date|effective from|дата начала|действителен с"
    ),
    _known(
        "valid_to",
        Type.DATE,
        "Действует до",
        "to|valid until|end date|expiry|expiry date|expires|действует по|дата окончания|действителен до"
        "|годен до",
    ),
    _choice(
        "basis",
        "Форма выражения",
        "форма|вид погрешности",
        "absolute",
        absolute="абсолютная|абс|абсолютный|abs",
        relative="относительная|отн|относительный|rel",
    ),
    _size(
        "repeatability_sd",
        "СКО повторяемости",
        "СКО сходимости|показатель повторяемости|показатель повторяемости σr|повторяемость σr|сходимость σr",
    ),
    _size(
        "intermediate_sd",
        "СКО промежуточной прецизионности",
        "intermediate precision sd|СКО внутрилабораторной прецизионности"
        "|показатель внутрилабораторной прецизионности|показатель промежуточной прецизионности"
        "|показатель внутрилабораторной прецизионности σRл|внутрилабораторная прецизионность σRл",
    ),
    _size("reproducibility_sd", "СКО воспроизводимости", "показатель воспроизводимости"),
    _size(
        "repeatability_limit",
        "Предел повторяемости",
        "предел сходимости|норматив контроля сходимости|предел повторяемости r|повторяемость r|сходимость r",
    ),
    _size("reproducibility_limit", "Предел воспроизводимости", "норматив контроля воспроизводимости"),
    _known(
        "replicates",
        Type.NUMBER,
        "Число параллельных определений",
        "number of replicates|число параллельных|количество параллельных определений",
        sign=Sign.POSITIVE,
    ),
    _size(
        "theta",
        "Систематическая погрешность",
        "θ|systematic error|тета|НСП|показатель правильности",
        Sign.NOT_NEGATIVE,
    ),
    _size("range_min", "Диапазон от", "range from|нижняя граница|нижняя граница диапазона", Sign.ANY),
    _size("range_max", "Диапазон до", "range to|верхняя граница|верхняя граница диапазона", Sign.ANY),
    _known("document", Type.TEXT, "Документ", "certificate|свидетельство"),
    _choice(
        "scheme",
        "Схема",
        "схема аттестации",
        None,
        single="одна лаборатория",
        confirmed="с подтверждением",
        pooled="объединение",
        **{"mean-of-means": "среднее средних|mean of means"},
        consensus="консенсус|согласованное значение",
        standard="по эталону",
        precision="прецизионность",
        homogeneity="однородность",
        stability="стабильность",
    ),
    _name("certifying_lab", "Аттестующая лаборатория", "certifying laboratory"),
    _name("certifying_method", "Аттестующая методика", "методика аттестующей лаборатории"),
    _size("allowed_error", "Допускаемая погрешность", "допустимая погрешность"),
    _size("sigma_h", "СКО неоднородности", "σh|характеристика однородности", Sign.NOT_NEGATIVE),
    _known(
        "edition",
        Type.CHOICE,
        "Редакция",
        choices={
            "gost-r-2024": ("2024", "ГОСТ Р 2024", "GOST R", "ГОСТ Р", "GOST", "ГОСТ"),
            "ost-2005": ("2005", "ОСТ 2005", "OST", "ОСТ", "OST 95 10596-2005", "ОСТ 95 10596-2005"),
        },
    ),
    _choice("rounding", "Округление", "", None, up="вверх|в большую сторону", nearest="до ближайшего"),
    _name("homogeneity_study", "Исследование однородности"),
    _name("stability_study", "Исследование стабильности"),
    _known("include_stability", Type.FLAG, "Учитывать нестабильность"),
    _size("shelf_life", "Срок годности"),
    _known(
        "storage_temperature",
        Type.NUMBER,
        "Температура хранения",
        "|".join(in_celsius("storage temperature|температура хранения")),
    ),
    _known(
        "transit_days",
        Type.NUMBER,
        "Время транспортирования, сут",
        "longest transit, days|наибольшее время транспортирования, сут",
        sign=Sign.POSITIVE,
    ),
    _size("allowed_change", "Допускаемое изменение", "допустимое изменение"),
    _name("campaign", "Кампания"),
    _name("variant", "Вариант наблюдений"),
    _name("factors", "Факторы"),
    _known("confidential", Type.FLAG, "Конфиденциально"),
    _known("organisation", Type.TEXT, "Организация", "organization|company|предприятие"),
    _known("address", Type.TEXT, "Адрес"),
    _size("sd", "СКО случайной погрешности"),
    _size("error_limit", "Предел погрешности", "пределы допускаемой погрешности"),
    _name("standard", "Эталон", "measurement standard"),
    _known("primary", Type.FLAG, "Первичная", "primary method|первичная методика"),
)

KNOWN = {known.name: known for known in _COLUMNS}

# Each unit's length in days, and its spellings.
TIME_UNITS = {
    "years": (365.25, "y yr yrs year years г год года годы лет"),
    "months": (365.25 / 12, "mo mos mon month months мес месяц месяца месяцы месяцев"),
    "weeks": (7.0, "w wk wks week weeks нед неделя недели недель"),
    "days": (1.0, "d day days д дн день дня дни дней сут сутки суток"),
    "hours": (1 / 24, "h hr hrs hour hours ч час часа часы часов"),
}

_FACTOR_SYNONYMS = {"day": ("день",), "group": ("группа",), "level": ("уровень",)}


def column(name: str, *, required: bool = False) -> Column:
    """A known column, with its type and synonyms."""
    return replace(KNOWN[name], required=required)


def factor(name: str, *, required: bool = True) -> Column:
    """A column of labels that the user names. A known name keeps its synonyms."""
    key = name_key(name)
    for known in _COLUMNS:
        if key in map(name_key, known.headers[:2]) and known.is_label:
            return Column(name, required=required, synonyms=known.headers)
    return Column(name, required=required, synonyms=_FACTOR_SYNONYMS.get(name, ()))
