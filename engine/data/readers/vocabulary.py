"""The words that headings use: months, parts of a date, stations, units."""

import re
import unicodedata
from functools import cache, lru_cache

from engine.data.units import known_unit

# Between a grid's variable and its level or member, in the name of their panel.
LAYER_MARK = " @ "

_MONTHS_BY_LANGUAGE = """
january february march april may june july august september october november december
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
januar februar märz april mai juni juli august september oktober november dezember
jänner feber mrz april mai juni juli august setiembre oktober november desember
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart april mei juni juli augustus september oktober november december
januari pebruari mrt april maj juni juli augusti september oktober nopember december
januari februari maret april mei juni juli agustus september oktober november desember
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
जनवरी फरवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर अक्टूबर नवंबर दिसंबर
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
január február március április május június július augusztus szeptember október november december
січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень
ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος οκτώβριος νοέμβριος δεκέμβριος
يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر
มกราคม กุมภาพันธ์ มีนาคม เมษายน พฤษภาคม มิถุนายน กรกฎาคม สิงหาคม กันยายน ตุลาคม พฤศจิกายน ธันวาคม
ม.ค ก.พ มี.ค เม.ย พ.ค มิ.ย ก.ค ส.ค ก.ย ต.ค พ.ย ธ.ค
"""

_ROLE_WORDS = {
    "year": "year years yr yyyy yy wy año anio ano année an jahr anno jaar tahun yıl rok år год वर्ष ปี 年 年份 년",
    "month": "month months mon mo mm mth mnth mes mois monat mese maand bulan ay miesiąc месяц माह "
    "เดือน tháng 月 月份 월",
    "day": "day dy dd dia jour tag giorno dag hari gün dzień день 日 일",
    "day_of_year": "doy jday yday",
    "date": "date dates datetime time timestamp fecha data datum tanggal tarih дата दिनांक period yyyymm yyyymmdd "
    "วันที่ 日期 年月日 年月 일시 날짜",
    "hour": "hr hrs hour hh hhmm hora heure stunde uhrzeit ora jam час",
    "dekad": "dekad dekads dek decad decade dekade dekada década decadía décadaire dasarian декада",
    "pentad": "pentad pentads pentade pentada",
    "station": "station stations stn site gauge gage subdivision division region district basin location "
    "estación estação estacaocodigo stazione stasiun poste станция name nombre nome nom nama id staid "
    "parameter param variable element country",
    "unit": "unit units uom unidad unidade unité einheit satuan",
    "coordinate": "lat latitude latitud lintang широта lon long lng longitude longitud bujur долгота elev elevation "
    "alt alti altitude altitud easting northing",
    "flag": "flag flags attributes quality qc qual status cd remark remarks comment comments note notes observer "
    "sym symbol kvalitet",
}
PARAMETER_WORDS = {"parameter", "param", "variable", "element"}
_SUMMARY_WORDS = """
total totals sum subtotal mean average avg annual ann normal min max minimum maximum median sd std stdev stddev
รวม 合计 合計 итого
suma soma somme summe anual annuel annuelle jumlah rata promedio media médio moyenne mittel máxima máximo mínima mínimo
"""
_QUALIFIERS = (
    "no",
    "nu",
    "nr",
    "num",
    "number",
    "code",
    "cod",
    "codigo",
    "de",
    "da",
    "of",
    "utc",
    "gmt",
    "local",
    "usuel",
)
# These patterns are matched against words that have lost their case and accents.
_CODES = re.compile(
    r"\b(cod(e|es|igo|ice)?\b|kod|flag|qual|qn\b|qn\d|calidad|grad[eo]\b|approv|aprob|consisten|status|statut|symbol"
    r"|type\b|tipo\b|source\b|origin|valid|indicat|method|metodo|\w{2,3}id\b)|aprobacion|consistencia|品質|均質|情報"
)
_QUANTITIES = {
    "rain": r"rain(fall)?|precip\w*|prcp|prec|prectot\w*|ppt|pcp|rr|rf|lluvias?|chuvas?|pluies?|pluvio\w*|pioggia"
    r"|niederschlag\w*|neerslag|hujan|осадк\w*|evap\w*|snowfall",
    "flow": r"(stream|in|out)?flows?|discharges?|caudal(es)?|vazao|vazoes|debits?|abfluss|durchfluss|portata|расход|q",
    "state": r"temp|temperat\w*|t ?(max|min|mean|avg|air|2m)|suhu|(water)?level|stage|height|depth|nivel|niveau|cota"
    r"|wasserstand|pegel|уровень|storage|moisture|humid\w*|umidade|humedad|rh|pressure|wind|vento|viento|ndvi|swe",
}

_TEMPERATURE = re.compile(r"temp|suhu|dew|\bt[ _.]?(max|min|mean|avg|air|2m|[xnm])?\b")
_BRACKETED = re.compile(r"\s*[(\[（]([^()\[\]（）]*)[)\]）]$")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Text without its case, Latin accents or spare spaces, for comparing."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(plain.replace("ı", "i").split())


def words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s_.,:;/()\[\]#@'\"-]+", folded(text)) if word]


def _heading_words(heading: str) -> list[str]:
    """Its words, though they be run together as in StationName."""
    return words(re.sub(r"(?<=[a-zà-ÿ]{2})(?=[A-Z])", " ", heading))


def unit_in(text: str) -> str:
    """The unit that this text is, or that it ends with in brackets; empty if there is none that we know."""
    bracketed = _BRACKETED.search(text)
    unit = bracketed[1].strip() if bracketed else text
    # A bare C is a unit only in brackets, and only alone or after a temperature: "Gauge (C)" is a name.
    if bracketed and unit in ("C", "F") and (not bracketed.start() or _TEMPERATURE.search(folded(text))):
        return f"°{unit}"
    return known_unit(unit)


def without_unit(heading: str) -> str:
    return _BRACKETED.sub("", heading) if unit_in(heading) else heading


@cache
def _month_spellings() -> dict[str, int]:
    """Each name, and each beginning of three letters or more that only one month has."""
    meanings: dict[str, set[int]] = {}
    for line in _MONTHS_BY_LANGUAGE.strip().splitlines():
        for month, name in enumerate(map(folded, line.split()), 1):
            for length in range(min(3, len(name)), len(name) + 1):
                meanings.setdefault(name[:length], set()).add(month)
    return {spelling: months.pop() for spelling, months in meanings.items() if len(months) == 1}


def month_number(name: str) -> int | None:
    return _month_spellings().get(folded(name).rstrip("."))


def counts_days_of_total(heading: str) -> bool:
    """Whether it heads the number of days over which each total was gathered."""
    return bool(re.match(r"period over which|days of accumulation|accumulat\w+ (days|period)|dapr$", folded(heading)))


@cache
def _roles() -> dict[str, str]:
    return {folded(word): role for role, known in _ROLE_WORDS.items() for word in known.split()}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """What a heading says that its column is: a key of `_ROLE_WORDS`, or None for values."""
    parts = _heading_words(_BRACKETED.sub("", heading))
    roles = [_roles().get(part) for part in parts]
    if not parts:
        return None
    if parts in (["day", "of", "year"], ["julian", "day"]):
        return "day_of_year"
    if parts == ["parameter", "cd"]:
        return "station"
    if parts == ["hh", "mm"]:
        return "hour"
    if parts in (["dd", "nu"], ["ts", "id"]) or counts_days_of_total(heading):
        return "flag"
    if roles[-1] == "flag" or parts[-1].endswith("status"):
        return "flag"
    if len(parts) == 1 or parts[-1] == "id":
        return roles[-1]
    if "year" in roles and {"water", "hydrological", "hydrologic", "calendar"} & set(parts):
        return "year"
    # "Station no." and "month_nu" qualify a role; "Station rainfall" and "Rain per day" are values.
    named = {role for part, role in zip(parts, roles, strict=True) if part not in _QUALIFIERS}
    if len(named) == 1:
        return named.pop()
    if named == {"station", "unit"}:
        return "unit"
    return "date" if named and named <= {"date", "year", "month", "day", "hour"} else None


@lru_cache(maxsize=4096)
def is_summary(text: str) -> bool:
    """Whether this labels a total or an average, and not an observation."""
    return bool(set(words(text)) & set(words(_SUMMARY_WORDS)))


def speaks_of_codes(text: str) -> bool:
    """Whether a heading or its legend has a word such as code, grade or type. Only the values can confirm it."""
    return bool(_CODES.search(" ".join(_heading_words(text))))


@lru_cache(maxsize=4096)
def quantity_in(text: str) -> str:
    """What a name says is measured: "rain" and the like, "flow", a "state" such as a level, or empty."""
    plain = " ".join(_heading_words(text))
    quantity = next((name for name, pattern in _QUANTITIES.items() if re.search(rf"\b({pattern})\d*\b", plain)), "")
    return "state" if quantity == "rain" and re.search(r"\b(rate\b|intensi)", plain) else quantity
