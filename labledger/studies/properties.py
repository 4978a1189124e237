"""What a value is the value of, in words: “mass fraction of copper”."""

from labledger.translations import N_, _, current_language
from labledger.units import quantity_of

_QUANTITIES = {
    "mass/mass": N_("Mass fraction"),
    "volume/volume": N_("Volume fraction"),
    "amount/amount": N_("Amount fraction"),
    "mass/volume": N_("Mass concentration"),
    "amount/volume": N_("Amount concentration"),
    "activity/mass": N_("Specific activity"),
    "activity/volume": N_("Activity concentration"),
}
# Each symbol, its English name, and its Russian name in the genitive.
_TABLE = """
H hydrogen водорода; He helium гелия; Li lithium лития; Be beryllium бериллия; B boron бора;
C carbon углерода; N nitrogen азота; O oxygen кислорода; F fluorine фтора; Ne neon неона; Na sodium натрия;
Mg magnesium магния; Al aluminium алюминия; Si silicon кремния; P phosphorus фосфора; S sulfur серы;
Cl chlorine хлора; Ar argon аргона; K potassium калия; Ca calcium кальция; Sc scandium скандия;
Ti titanium титана; V vanadium ванадия; Cr chromium хрома; Mn manganese марганца; Fe iron железа;
Co cobalt кобальта; Ni nickel никеля; Cu copper меди; Zn zinc цинка; Ga gallium галлия;
Ge germanium германия; As arsenic мышьяка; Se selenium селена; Br bromine брома; Kr krypton криптона;
Rb rubidium рубидия; Sr strontium стронция; Y yttrium иттрия; Zr zirconium циркония; Nb niobium ниобия;
Mo molybdenum молибдена; Tc technetium технеция; Ru ruthenium рутения; Rh rhodium родия;
Pd palladium палладия; Ag silver серебра; Cd cadmium кадмия; In indium индия; Sn tin олова;
Sb antimony сурьмы; Te tellurium теллура; I iodine йода; Xe xenon ксенона; Cs caesium цезия; Ba barium бария;
La lanthanum лантана; Ce cerium церия; Pr praseodymium празеодима; Nd neodymium неодима; Sm samarium самария;
Eu europium европия; Gd gadolinium гадолиния; Tb terbium тербия; Dy dysprosium диспрозия; Ho holmium гольмия;
Er erbium эрбия; Tm thulium тулия; Yb ytterbium иттербия; Lu lutetium лютеция; Hf hafnium гафния;
Ta tantalum тантала; W tungsten вольфрама; Re rhenium рения; Os osmium осмия; Ir iridium иридия;
Pt platinum платины; Au gold золота; Hg mercury ртути; Tl thallium таллия; Pb lead свинца; Bi bismuth висмута;
Ra radium радия; Th thorium тория; U uranium урана; Np neptunium нептуния; Pu plutonium плутония;
Am americium америция
"""
_ELEMENTS = {symbol: {"en": en, "ru": ru} for symbol, en, ru in map(str.split, _TABLE.split(";"))}


def is_element(analyte: str) -> bool:
    return analyte in _ELEMENTS


def property_words(analyte: str, unit: str | None) -> str:
    """In the current language. The unit says which quantity it is; if it does not, the name stands alone."""
    quantity = _QUANTITIES.get(quantity_of(unit or "") or "")
    if quantity is None:
        return analyte
    if names := _ELEMENTS.get(analyte):
        return _("{quantity} of {element}", quantity=_(quantity), element=names[current_language()])
    return f"{_(quantity)} ({analyte})"
