"""The usual names of columns, in several languages, and what purpose a name suggests."""

import re
import unicodedata
from functools import lru_cache

# Earlier groups outrank later ones: beside `time`, a column `t` or `start` is something else.
_SYNONYMS = {
    "source": (
        "source src from origin orig sender caller tail u i node1 vertex1 v1 id1 user1 person1 "
        "nodea usera persona ego von quelle origen fuente origine",
        "s start head1",
    ),
    "target": (
        "target tgt trg dst dest destination to receiver recipient callee head v j node2 vertex2 "
        "v2 id2 user2 person2 nodeb userb personb alter sink nach ziel destino cible",
        "t d end",
    ),
    "time": (
        "time timestamp ts datetime date when unixtime unixts unixtimestamp epoch timestep "
        "departure departuretime deptime deptimeut zeit zeitpunkt zeitstempel datum tiempo fecha "
        "temps tempo",
        "starttime startdate begintime onset createdat sentat eventtime contacttime",
        "t",
        "start begin dep day step tick year hour minute second week slot round period frame at",
    ),
    "vertex": (
        "vertex",
        "node id vertexid nodeid",
        "user person stop label userid personid stopid stopi",
        "name v",
    ),
    "color": (
        "color colour colors colours farbe couleur",
        "group class category type purpose status department",
    ),
    "min_wait": ("minwait minimumwait waitmin minwaittime",),
    "max_wait": ("maxwait maximumwait waitmax maxwaittime", "wait restingtime delta"),
    # Never a vertex or a time.
    "other": (
        "weight w rating score count amount value cost duration dur delay traveltime length "
        "distance dist strength freq frequency price capacity probability sign rssi "
        "index row rowid edgeid unnamed0 key note notes comment",
    ),
    "until": ("end stop until finish terminus endtime enddate stoptime",),
    "user": ("user userid",),
    "item": ("item itemid product movie page",),
    "direction": ("direction dir richtung",),
    "one way": ("directed isdirected oneway",),
    "both ways": ("undirected isundirected bidirectional isbidirectional mutual symmetric",),
    "change": ("op operation action change event eventtype update",),
}
_RANKS = {
    purpose: {name: rank for rank, group in enumerate(groups) for name in group.split()}
    for purpose, groups in _SYNONYMS.items()
}
# Words that tell something wherever they stand in a name.
_HINTS = {
    "source": "source src from origin orig sender caller actor initiator giver donor payer seller",
    "target": "target tgt dst dest destination to receiver recipient callee payee buyer",
    "stamp": "timestamp ts datetime date epoch",
    "time": "time timestamp ts datetime date epoch zeit datum tiempo fecha temps step tick frame",
    "start": "start begin dep departure depart onset beginn anfang abfahrt debut inicio salida",
    "end": "end arr arrival arrive until finish terminus ende ankunft fin fine fim llegada arrivee "
    "endtime enddate stoptime dropoff",
    "length": "length travel traveltime wait waiting response latency minutes days per",
    "never": "duration dur delay elapsed dauer duree duracion durata birth born dob birthdate age",
    "order": "seq sequence order secs seconds midnight offset",
    "zone": "tz timezone utcoffset",
    "list": "features list vector embedding",
    "other": "n num number qty quantity size total id code type animals heads anzahl menge "
    + "trip route line vehicle run "
    + _SYNONYMS["other"][0],
    "direction": _SYNONYMS["direction"][0],
    "change": _SYNONYMS["change"][0],
}
# Values cannot tell an hour from a count, so these are the only names that make a time's component.
_COMPONENTS = {
    word: component
    for component, words in {
        "year": "year yr yyyy jahr annee an ano anno jaar rok vuosi год 年",
        "month": "month mon monat mois mes mese maand miesiac kuukausi месяц 月",
        "day": "day dd tag jour dia giorno dag dzien paiva день 日",
        "hour": "hour hr hh stunde heure hora ora uur godzina tunti час 時 时",
        "minute": "minute minuto minuut minuta minuutti минута 分",
        "second": "second sekunde seconde segundo secondo sekunda секунда 秒",
        "ms": "millisecond milliseconds millis msec",
        "us": "microsecond microseconds micros usec",
        "ns": "nanosecond nanoseconds nanos nsec",
        "cycle": "week weekday woche semaine semana round period quarter",
    }.items()
    for word in words.split()
}
_SHORT_COMPONENTS = {
    "h": "hour",
    "min": "minute",
    "sec": "second",
    "ms": "ms",
    "us": "us",
    "ns": "ns",
}
_FILLERS = {"id", "idx", "i", "node", "vertex", "stop", "station", "user", "no", "nr", "utc"}
_UNITS = {"s", "sec", "secs", "seconds", "ms", "us", "ns", "min", "minutes", "h", "hours", "days"}
_WEAK = 10

# What the columns of each kind of table may be for.
PURPOSES = {
    "edges": ("source", "target", "time", "other", "user", "item"),
    "vertices": ("vertex", "color", "min_wait", "max_wait"),
}


def rank(name: str, purpose: str) -> int | None:
    """How surely a column of this name has the purpose: 0 is surest, None is not at all."""
    words = _words(name)
    ranks = _RANKS[purpose]
    for kept in (words, [word for word in words if word not in _FILLERS | _UNITS]):
        if (joined := "".join(kept)) in ranks and (kept == words or len(joined) > 1):
            return ranks[joined]
    if words[-1:] in (["name"], ["label"]) and (base := "".join(words[:-1])) in ranks:
        return _WEAK + ranks[base]
    return None


def best(names: list[str], among: list[int], purpose: str) -> list[int]:
    """The positions whose names fit the purpose best; several if they tie."""
    ranks = {at: found for at in among if (found := rank(names[at], purpose)) is not None}
    return [at for at in ranks if ranks[at] == min(ranks.values())]


def is_known(name: str, purposes: tuple[str, ...]) -> bool:
    """Whether `name` is a usual one for any of the `purposes`."""
    return any(rank(name, purpose) is not None for purpose in purposes)


def mentions(name: str, purpose: str) -> bool:
    """Whether a word of `name` hints at the purpose, as in `arrival_date`."""
    words = _words(name)
    return not {*words, "".join(words)}.isdisjoint(_HINTS[purpose].split()) or (
        purpose == "time" and is_known(name, (purpose,))
    )


def is_timed(name: str) -> bool:
    """Whether a word of `name` speaks of time, as in `end_minute`."""
    return mentions(name, "time") or component(name) is not None


def is_start(name: str) -> bool:
    """Whether the words of `name` make it an edge's own time, as `start_minute` or `block_ts`."""
    fits = mentions(name, "stamp") or (mentions(name, "start") and is_timed(name))
    return fits and not any(mentions(name, other) for other in ("end", "length", "never"))


def component(name: str) -> str | None:
    """The component of a time that a number of this name is, such as `hour`."""
    words = _words(re.sub(r"(?i)of[\W_]*day", "", name))
    found = [_COMPONENTS[word] for word in words if word in _COMPONENTS]
    return (
        "cycle"
        if found[:2] == ["day", "cycle"]
        else next(iter(found), _SHORT_COMPONENTS.get("".join(words)))
    )


@lru_cache(maxsize=4096)
def _words(name: str) -> list[str]:
    name = re.sub(r"[(\[].*|[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:100]))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
