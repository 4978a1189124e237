"""The words that mark a mean, an SD or a total beside the data."""

import re

_CERTAIN = (
    r"(?:(?:grand|overall|general|weighted|robust|arithmetic) )?(?:mean|average|avg\.?|total)"
    r"(?: value| result| of .*)?|median|sub-?total|totals|sum|x[- ]?bar|[xх][\u0304\u0305]|σ"
    r"|(?:relative )?(?:standard|std?\.?) ?dev(?:iation)?|средний результат"
    r"|(?:общее )?(?:средне[её]|средн?\.|ср\. ?(?:знач|арифм)[а-я.]*)"
    r"(?: ?(?:знач|арифм|содерж|взвеш)[а-я.]*)*(?: по .*| из .*)?"
    r"|средне(?:взвешенное|арифметическое)(?: значение)?|(?:относительное )?средне.* отклонение"
    r"|(?:относительное )?(?:стандартное|станд\.|ст\.) ?откл(?:онение)?"
    r"|среднее квадратич.*|коэффициент вариации|доверительный интервал"
    r"|coefficient of variation|confidence interval|standard error"
    r"|ср ?знач|[xхcс][ _]?ср|медиана|итого?(?: по .*)?|всего|сумма|ско|оско"
)
# These may as well be a laboratory's code, somebody's initials or a level's name.
_DOUBTFUL = (
    r"r?sd|std|cv|%rsd|s|sr|n|count|min|max|minimum|maximum|range|variance|мин|макс|размах|ср|дисперсия"
    r"|ave|sem|% ?cv|сред"
)
_COUNTS = r"number(?: of .*)?|count|количество|кол-во|число(?: .*ний| результатов)?"
# Figures that are set beside results, and that may also name a control sample.
_FIGURES = (
    r"(?:certified|reference|assigned|consensus|nominal|target|true) value|certified|nominal|target|bias"
    r"|deviation|difference|z[- ]?score|(?:% ?)?recovery|lo[dq]|m?dl|detection limit|error|uncertainty|Δ"
    r"|(?:аттестованное|опорное|заданное) [^,(]*|(?:норматив|отклонение|расхождение|погрешность)[^,(]*"
    r"|введено|предел (?:обнаружения|определения|повторяемости)"
)
_ENDING = r"\.?(?:\s*[,(].*|\s*%)?\s*:?$"

# For Python and Polars alike.
SUMMARY = rf"(?i)^(?:{_CERTAIN}|{_DOUBTFUL}|{_COUNTS}|{_FIGURES}){_ENDING}"


def is_certain_summary(text: str) -> bool:
    return bool(re.match(rf"(?i)^(?:{_CERTAIN}){_ENDING}", text))


def is_count(text: str) -> bool:
    return bool(re.match(rf"(?i)^(?:{_COUNTS}){_ENDING}", text))


def is_figure(text: str) -> bool:
    return bool(re.match(rf"(?i)^(?:{_FIGURES}){_ENDING}", text))


def is_summary_header(text: str) -> bool:
    """Sulphur, nitrogen and strontium are analytes."""
    return bool(re.match(SUMMARY, text)) and text not in ("S", "N", "Sr")
