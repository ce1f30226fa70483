"""Which services of a feed run on which day. Days count from 1970."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars as pl

from rrx.errors import RrxError, suggestion
from rrx.readers.formats.gtfs.feed import Feed

SECONDS_PER_DAY = 86400

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EPOCH = date(1970, 1, 1)
_ADDED, _REMOVED = 1, 2


class Calendar:
    """The days on which each trip runs.

    `trips` is a table of `trip_id`, `service_id` and the number of its `runs` in a day.
    """

    def __init__(self, feed: Feed, trips: pl.DataFrame) -> None:
        self._feed, self._trips = feed, trips
        self._weekly = feed.table(
            "calendar.txt",
            False,
            service_id="id",
            start_date="date",
            end_date="date",
            **dict.fromkeys(_WEEKDAYS, "flag"),
        )
        self._zones = feed.descriptions("agency.txt", "agency_timezone").to_series()
        self._exceptions = feed.table(
            "calendar_dates.txt", False, service_id="id", date="date", exception_type="exception"
        )

    def chosen(self, day: object) -> tuple[int, str]:
        """The day that the key `day` means, and for the notes why it is that one."""
        if day is None:
            return self.busiest(), " (the busiest; the key day picks another)"
        text = str(day).lower()
        for weekday in _WEEKDAYS:
            if len(text) >= 3 and weekday.startswith(text):
                return self.busiest(weekday), f" (the busiest {weekday.title()})"
        try:
            given = day if isinstance(day, date) else date.fromisoformat(str(day))
        except ValueError:
            raise RrxError(
                f"day must be a date as in 2024-03-01, or a weekday, not '{day}'."
                + suggestion(text, _WEEKDAYS)
            ) from None
        return given.toordinal() - _EPOCH.toordinal(), ""

    def trips_on(self, day: int) -> pl.DataFrame:
        """The `trip_id` of each trip that runs on `day`."""
        trips = self._trips.join(self._services_on(day), "service_id", "semi")
        return trips.select("trip_id").unique()

    def undated(self) -> int:
        """How many trips have a service that neither calendar lists."""
        services = pl.concat([self._weekly["service_id"], self._exceptions["service_id"]])
        return int((~self._trips["service_id"].is_in(services.implode())).sum())

    def busiest(self, weekday: str | None = None) -> int:
        """The first day with the most runs, among all days or those of one `weekday`."""
        # A weekday's count can rise only where a period begins, or at or after an exception.
        days = {start + step for start in self._weekly["start_date"].unique() for step in range(7)}
        days |= {day + step for day in self._exceptions["date"].unique() for step in (0, 7)}
        sizes = self._trips.group_by("service_id").agg(pl.col("runs").sum())
        counts = {
            day: sizes.join(self._services_on(day), "service_id", "semi")["runs"].sum()
            for day in sorted(days)
            if weekday in (None, _weekday(day))
        }
        if not any(counts.values()):
            raise RrxError(
                f"{self._feed.path}: calendar.txt and calendar_dates.txt give no trip a "
                + (weekday.title() if weekday else "day")
            )
        return int(max(counts, key=counts.__getitem__))

    def seconds_between(self, day: int, other: int) -> int:
        """From the start of one service day to another's. Each starts 12 hours before its noon."""
        for name in self._zones.head(1):
            with suppress(KeyError, ValueError, OSError, OverflowError):
                first, last = (
                    datetime.combine(_EPOCH + timedelta(each), time(12), ZoneInfo(name)).timestamp()
                    for each in (day, other)
                )
                return int(last - first)
        return (other - day) * SECONDS_PER_DAY

    def _services_on(self, day: int) -> pl.DataFrame:
        runs = pl.col(_weekday(day)) == 1
        usual = self._weekly.filter(pl.lit(day).is_between("start_date", "end_date"), runs)
        added, removed = (
            self._exceptions.filter(date=day, exception_type=kind).select("service_id")
            for kind in (_ADDED, _REMOVED)
        )
        return pl.concat([usual.select("service_id").join(removed, "service_id", "anti"), added])


def _weekday(day: int) -> str:
    return _WEEKDAYS[(day + _EPOCH.weekday()) % 7]
