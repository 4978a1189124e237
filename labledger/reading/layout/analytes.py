"""Whether a header names an analyte, or one of the figures that exports set beside analytes."""

import re
from functools import lru_cache

from labledger.reading.layout.column_matching import split_unit, without_quantity

_ELEMENTS = (
    "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr"
    " Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf"
    " Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf"
)
_SYMBOL = f"(?:{_ELEMENTS.replace(' ', '|')})"
FORMULA = re.compile(rf"(?:{_SYMBOL}(?!1\b)[\d₀-₉]{{0,3}}){{1,6}}(?:-\d+)?")
# With a mass or a wavelength, a charge, or the T of a total: 63Cu, Cu3247, NO3-N, SO4--, Fe2O3T.
_SPECIES = re.compile(rf"\d{{0,3}}(?:{FORMULA.pattern}|{_SYMBOL}\d{{4}})(?:-[NPSC]|[-+]{{1,3}}|[Tt]|общ)?")
_CYRILLIC_TWINS = str.maketrans("АВСЕНКМОРТаеосру", "ABCEHKMOPTaeocpy")
_NAMED = re.compile(
    r"(?i)ash|moisture|loi|l\.o\.i|ph|toc|doc|tic|tc|tn|tp|tkn|tds|tss|cod|bod\d?|ec|protein|fat|fib(re|er)"
    r"|conductivity|turbidity|hardness|alkalinity|acidity|salinity|density|viscosity|colou?r|water|volatiles"
    r"|glucose|urea|creatinine|cholesterol|albumin|bilirubin|ammonia|silica|alumina|\w+ium|\w{3,}(ate|ite|ide)s?"
    r"|iron|copper|zinc|lead|tin|gold|silver|nickel|cobalt|manganese|mercury|arsenic|antimony|bismuth|boron"
    r"|carbon|sul(f|ph)ur|nitrogen|oxygen|hydrogen|phosphorus|silicon|aluminum|molybdenum|tungsten|platinum"
    r"|зол(а|ьность)|влага|влажность|п\.?п\.?п|[хб]пк\d?|ж[её]сткость|щ[её]лочность|мутность|цветность|белок"
    r"|жир|плотность|нефтепродукты|глюкоза|железо|медь|цинк|свинец|олово|золото|серебро|никель|кобальт|хром"
    r"|марганец|ртуть|мышьяк|сурьма|висмут|бор|углерод|сера|азот|кислород|водород|фосфор|молибден|вольфрам"
    r"|титан|уран|платина|фтор|хлор|(алюмин|кальц|магн|натр|кал|кадм|кремн|ванад|бар|стронц|лит|аммон)ий"
    r"|(нитрат|нитрит|сульфат|фосфат|хлорид|фторид)ы?"
)
_NOT_NAMED = re.compile(
    r"(?i)(up)?date|(re|du|tri)plicates?|estimate|guide|state|plate|medium|(?-i:No|ICP.*|OK)"
)
# What may stand beside the name: a number, a fraction of the sample, a line, a view or a collision gas.
_BESIDE = re.compile(
    r"(?i)[\d.]+(nm)?|total|tot|dissolved|diss|free|общ\w*|раств\w*|nm|нм|[KLM][abαβ]?\d?|axial|radial|a|r"
    r"|he|h2|o2|no|gas|ked|std|drc|as|ppm|ppb|pct|->"
)
_FIGURE = re.compile(
    r"(?i)(?:^|[ _])(?:[ul][cwas]l|[-+±−] ?\d ?(?:sd|s|σ|ско)|\d ?(?:se|sd|σ)|cps|counts|int(?:ensity|\.)?"
    r"|limits?|spike|ratio|a/s loc|rack|vial|tube|pos(?:ition)?|seq|[вн]кп|предел|граница|интенсивность)"
    r"(?:$|[ _])|^(?-i:CL|IS|SN|SE)$"
)


@lru_cache(maxsize=8_192)
def is_analyte(header: str) -> bool:
    """An element, a formula or a well-known name, perhaps with its mass, line or mode."""
    name = without_quantity(split_unit(header)[0]) if len(header) < 100 else ""
    words = [word for word in re.split(r"[\s_,()\[\]]+|\+(?=[A-Z])", name) if word]
    named = [word for word in words if _names_one(word)]
    rest = [word for word in words if word not in named]
    return bool(named) and all(map(_BESIDE.fullmatch, rest)) and not is_beside_analytes(name)


def mentions_analyte(header: str) -> bool:
    return any(map(_names_one, re.split(r"[\s_,()\[\]]+", split_unit(header)[0][:100])))


def is_beside_analytes(header: str) -> bool:
    """A chart's limit, a signal, an uncertainty or a place in the autosampler."""
    return bool(_FIGURE.search(split_unit(header)[0]))


def _names_one(word: str) -> bool:
    named = _NAMED.fullmatch(word.rstrip(".")) or _SPECIES.fullmatch(word.translate(_CYRILLIC_TWINS))
    return bool(named) and not _NOT_NAMED.fullmatch(word)
