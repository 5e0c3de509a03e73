"""Differences in English and in Czech. Czech names stay in the nominative."""

from collections.abc import Iterable, Mapping

from cis2gtfs.compare.differences import Difference, DifferenceKind

LANGUAGES = "cs", "en"
_PHRASES = {
    DifferenceKind.CANCELLED: ("nejede", "cancelled"),
    DifferenceKind.ADDED: ("jede navíc", "added"),
    DifferenceKind.CUT_SHORT: ("nejede v úseku {ends}", "cut short, not running {ends}"),
    DifferenceKind.REPLACED_BY_BUS: (
        "v úseku {ends} je nahrazen autobusem",
        "replaced by a bus {ends}",
    ),
    DifferenceKind.STOPS_SKIPPED: ("vynechává zastávky: {stops}", "skips {stops}"),
    DifferenceKind.RETIMED: ("jede {time}", "retimed, {time}"),
    DifferenceKind.EXTENDED: ("jede navíc v úseku {ends}", "extended {ends}"),
    DifferenceKind.STOPS_ADDED: ("zastavuje navíc: {stops}", "also calls at {stops}"),
    DifferenceKind.TRAIN_AGAIN: ("v úseku {ends} jede opět jako vlak", "a train again {ends}"),
    DifferenceKind.BOARDING_CHANGED: (
        "mění se pravidla nástupu a výstupu: {stops}",
        "other boarding rules at {stops}",
    ),
    DifferenceKind.RENUMBERED: ("jede jako {name}", "runs as {name}"),
}
_LATER = "o {} min později", "{} min later"
_EARLIER = "o {} min dříve", "{} min earlier"
_RANGE = "{} až {}", "{} to {}"


def _time(least: int, most: int, language: int) -> str:
    def minutes(*seconds: int) -> str:
        ends = [f"{round(abs(own) / 60, 1):g}" for own in sorted(set(seconds), key=abs)]
        written = ends[0] if len(ends) == 1 else _RANGE[language].format(*ends)
        return written if language else written.replace(".", ",")

    if least < 0 < most:
        earlier, later = _EARLIER[language], _LATER[language]
        return _RANGE[language].format(earlier.format(minutes(least)), later.format(minutes(most)))
    return (_LATER if least > 0 else _EARLIER)[language].format(minutes(least, most))


def in_words(differences: Iterable[Difference], names: Mapping[str, str], language: str) -> str:
    index, phrases = LANGUAGES.index(language), []
    for kind, stations, seconds, name in differences:
        phrases.append(
            _PHRASES[kind][index].format(
                ends=f"{names[stations[0]]} – {names[stations[-1]]}",
                stops=", ".join([names[station] for station in stations]),
                time=_time(*seconds, index) if any(seconds) else "",
                name=name,
            )
        )
    return "; ".join(phrases)
