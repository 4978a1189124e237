"""Rows of means, SDs and sums that nothing marks as such, at the foot of a table or of a group.

Such a row leaves labels empty, and its numbers are a statistic of the rows above. A true replicate may do
both, so a row is skipped only if chance cannot explain it. In doubt the reader asks.
"""

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import polars as pl

from labledger.reading import limits
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell, first_rows
from labledger.reading.layout.coincidence import STATISTICS, chances, printed
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import counts_rows
from labledger.reading.problems import Problems, Tally
from labledger.reading.values.marks import STORED_NUMBER
from labledger.translations import _

# The chance of a coincidence below which a row is skipped: if true results look just like it, and if it alone
# lacks a label or stands apart. A row that looks like any result is asked about below the third.
_ALIKE, _UNLIKE, _ODD = 1e-6, 1e-4, 1e-3
# The same for most groups ending alike.
_PATTERN, _MOST_GROUPS = 0.02, 0.75
# The same for every group ending with its mean.
_EVERY_GROUP = 0.1
_GROUPS_TRIED, _LARGEST_SHUFFLED = 20, 12
_DEEPEST = len(STATISTICS) + 1
_SAMPLE_ROWS = 2_000


@dataclass(frozen=True)
class _Match:
    """`place` is a row's place in the frame, and `foot` that of its group's last row."""

    place: int
    foot: int
    statistic: str
    chance: float


class Unlabelled:
    def __init__(self, layout: Layout, problems: Problems) -> None:
        self._layout, self._problems = layout, problems
        self.skipped, self.noted = Tally(), Tally()

    def removed(self, batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """A long table is judged by its start, and must not have such rows there."""
        first = first_rows(batches, limits.SUMMED_ROWS + 1) if self._layout.parts else []
        if not first:
            return batches
        frame = pl.concat(first)
        whole = frame.height <= limits.SUMMED_ROWS
        table = _Table(frame if whole else frame.head(_SAMPLE_ROWS), self._layout)
        sure, asked, noted, plain = table.verdict()
        if not whole:
            cause = _(
                "The row may sum up those above it. In a table this long, label or delete all such rows,"
                " or name the results with --keep-rows."
            )
            for place in sorted(sure | asked):
                self._problems.add(cause, table.rows[place], None, self._layout.grid.sheet)
            return chain(first, batches)
        for tally, places in ((self.skipped, sure), (self.noted, noted)):
            for place in sorted(places):
                tally.add(table.rows[place], table.shown(place))
        if rows := {table.rows[place]: table.shown(place) for place in sorted(asked)}:
            listed = Tally()
            for row, shown in rows.items():
                listed.add(row, shown)
            text = _(
                "Are these rows results, or the mean, SD or sum of the rows above them: {rows}?", rows=listed
            )
            self._problems.ask(self._layout.asker.of_rows(text, rows, propose=plain))
        return iter([frame.filter(~pl.int_range(pl.len()).is_in(list(sure)))] if sure else first)


class _Table:
    def __init__(self, frame: pl.DataFrame, layout: Layout) -> None:
        self._frame, self.rows = frame, frame[ROW].to_list()
        self._parts = layout.parts
        self._labels = [name for name in _label_columns(layout) if frame[name].count()]
        self._kept, self._thinned = layout.kept, bool(layout.skipped.ranges)
        self._feet: list[int] = []
        self._sizes: dict[int, int] = {}
        self._matches: dict[int, _Match] = {}
        self._strays: list[_Match] = []
        if not self._labels or any(frame[name].null_count() for name in self._labels):
            self._search()

    @cached_property
    def _values(self) -> list[list[str | None]]:
        return [self._frame[cell(part.heading.index)].to_list() for part in self._parts]

    def shown(self, place: int) -> str:
        return " ".join(text.removeprefix(STORED_NUMBER) for cells in self._values if (text := cells[place]))

    def verdict(self) -> tuple[set[int], set[int], set[int], bool]:
        """The places of the rows to skip, to ask about and to warn of; and whether to propose skipping."""
        sure, asked, noted = self._judged() if self._matches else (set(), set(), set())
        asked |= {match.place for match in self._strays}
        groups = self._labelled_groups()
        feet, log_chance = self._labelled_means(groups)
        asked |= feet if log_chance < math.log(_PATTERN) else set()
        noted |= feet if log_chance < 0 and len(feet) > 1 else set()
        ends, log_chance = self._all_means(
            groups or [range(foot - self._sizes[foot] + 1, foot + 1) for foot in self._feet]
        )
        # Once the means are left out, what remains of each group is not asked about again.
        if len(ends) > 1 and log_chance < math.log(_EVERY_GROUP) and not self._thinned:
            asked |= ends
        noted |= ends if log_chance < 0 and not sure else set()
        plain = asked <= ends and log_chance < math.log(_ALIKE)
        free = {place for place in sure | asked | noted if not self._kept.holds(self.rows[place])}
        return sure & free, (asked - sure) & free, (noted - asked - sure) & free, plain

    def _judged(self) -> tuple[set[int], set[int], set[int]]:
        unlike = self._unlike()
        sure: set[int] = set()
        asked: set[int] = set()
        noted: set[int] = set()
        usual = Counter(self._sizes[foot] for foot in self._feet[:-1] or self._feet).most_common(1)[0][0]
        alike = defaultdict(list)
        for match in self._matches.values():
            alike[match.foot - match.place, match.statistic].append(match)
            tries = 1 if match.foot == len(self.rows) - 1 else len(self._feet)
            longer = self._sizes[match.foot] > usual and (tries == 1 or match.chance * tries < 0.05)
            if match.chance * tries < (_UNLIKE if match.place in unlike else _ALIKE):
                sure.add(match.place)
            elif match.place in unlike or match.chance * tries < _ODD or longer:
                asked.add(match.place)
        for (depth, _statistic), matches in alike.items():
            if len(matches) < _MOST_GROUPS * len(self._feet):
                continue
            places = {match.place for match in matches}
            log_chance = _log_chance([match.chance for match in matches], len(self._feet))
            if log_chance < math.log(_UNLIKE if places <= unlike else _ALIKE):
                sure |= places
            if log_chance < math.log(_PATTERN) or (log_chance < 0 and len(matches) > 2):
                # The other groups may have a mean of unrounded results, or a mistyped one.
                asked |= {foot - depth for foot in self._feet if self._sizes[foot] > depth + 1}
            elif log_chance < 0 or len(matches) > 2:
                noted |= places
        return sure, asked, noted

    def _unlike(self) -> set[int]:
        """The rows that lack a label which every undoubted result has, or that alone follow an empty row."""
        places = list(self._matches)
        results = self._frame.filter(~pl.int_range(pl.len()).is_in(places))
        always = [name for name in self._labels if not results[name].null_count()]
        after_gap = set((self._frame[ROW].diff() > 1).arg_true())
        apart = after_gap if len(after_gap.difference(places)) < len(self._feet) else set()
        return {
            place
            for place in places
            if place in apart or any(self._frame[name][place] is None for name in always)
        }

    def _all_means(self, groups: Sequence[range]) -> tuple[set[int], float]:
        """The groups' last rows, if each is its group's mean, and the logarithm of the chance of that."""
        log_chance = 0.0
        if sum(map(len, groups)) < _MOST_GROUPS * len(self.rows):
            return set(), 0.0
        for group in groups:
            if (chance := self._chances(group[-1], group[:-1]).get("mean")) is None:
                return set(), 0.0
            if chance == 1 and len(group) <= _LARGEST_SHUFFLED:
                # However coarse the results, any of a group's rows is as likely to be its last.
                others = ((place, [other for other in group if other != place]) for place in group)
                chance = sum("mean" in self._chances(*split) for split in others) / len(group)
            log_chance += math.log(max(chance, sys.float_info.min))
        return {group[-1] for group in groups}, log_chance

    def _labelled_groups(self) -> list[range]:
        """Those of three rows or more that have the same labels throughout."""
        if not self._labels or self._matches:
            return []
        sizes = self._frame.select(pl.struct(self._labels).rle().struct.field("len")).to_series()
        return [range(end - size, end) for end, size in zip(sizes.cum_sum(), sizes, strict=True) if size > 2]

    def _labelled_means(self, groups: Sequence[range]) -> tuple[set[int], float]:
        """Their last rows, if most of the first groups end with means, and the logarithm of that chance."""
        tried = [self._chances(group[-1], group[:-1]).get("mean") for group in groups[:_GROUPS_TRIED]]
        found = [max(chance, sys.float_info.min) for chance in tried if chance is not None]
        if len(found) < max(1, _MOST_GROUPS * len(tried)):
            return set(), 0.0
        return {group[-1] for group in groups}, _log_chance(found, len(tried))

    def _search(self) -> None:
        """A row is quiet if it leaves a label empty and gives no new one; a group ends with such rows."""
        height = len(self.rows)
        if self._labels:
            new = self._frame.select(
                pl.col(self._labels).forward_fill().ne_missing(pl.col(self._labels).forward_fill().shift())
            )
            gap = self._frame.select(pl.any_horizontal(pl.col(self._labels).is_null())).to_series()
            quiet = gap & ~new.select(pl.any_horizontal(pl.all())).to_series()
            feet = (quiet & ~quiet.shift(-1, fill_value=False)).arg_true().to_list()
            changes = new.with_row_index().select(
                pl.when(name).then("index").alias(name) for name in new.columns
            )
            since = changes.fill_null(strategy="forward").fill_null(0)
        else:
            quiet, since = pl.repeat(True, height, eager=True), pl.DataFrame()
            # An empty row ends a group, unless only a summary follows it.
            gaps = (self._frame[ROW].diff() > 1).arg_true()
            feet = [*(place - 1 for place in gaps if place < height - 2), height - 1]
        is_quiet, beginnings, previous = quiet.to_list(), [column.to_list() for column in since], -1
        for foot in feet:
            last = foot == height - 1
            starts = {begun[foot] for begun in beginnings if last or begun[foot + 1] != begun[foot]}
            starts |= {previous + 1, 0} if last else {previous + 1}
            top = foot
            while top > max(previous + 1, foot - _DEEPEST + 1) and is_quiet[top - 1]:
                top -= 1
            if nearest := [start for start in starts if foot - start >= 2]:
                self._feet.append(foot)
                self._sizes[foot] = foot - max(nearest) + 1
                self._search_foot(top, foot, sorted(starts, reverse=True))
            previous = foot

    def _search_foot(self, top: int, foot: int, starts: Sequence[int]) -> None:
        tails = [self._tail(first, foot, starts) for first in range(top, foot + 1)]
        whole = [tail for tail in tails if tail and tail[-1].place == foot]
        if not whole:
            self._strays += [match for tail in tails for match in tail[:1] if match.chance < _ALIKE]
            self._strays += [match for tail in tails for match in tail[1:] if match.chance < _UNLIKE]
            return
        # An SD that holds only without the mean above it shows that the mean is no result.
        for match in whole[0]:
            proven = match.place >= whole[-1][0].place
            chance = math.prod(other.chance for other in whole[0]) if proven else match.chance
            self._matches[match.place] = replace(match, chance=max(chance, sys.float_info.min))

    def _tail(self, first: int, foot: int, starts: Sequence[int]) -> list[_Match]:
        """The rows from `first` on, for as long as each is another statistic of the rows before `first`."""
        spans: list[Sequence[int]] = [range(start, first) for start in starts if first - start >= 2]
        if spans and any(place in self._matches for place in spans[-1]):
            spans.append([place for place in spans[-1] if place not in self._matches])
        tail: list[_Match] = []
        taken = set()
        for place in range(first, foot + 1):
            found = (
                (number, statistic, chance)
                for number, span in enumerate(spans)
                for statistic, chance in self._chances(place, span).items()
                if (number, statistic) not in taken
            )
            if (best := next(found, None)) is None:
                break
            taken.add(best[:2])
            tail.append(_Match(place, foot, best[1], best[2]))
        return tail

    def _chances(self, place: int, span: Sequence[int]) -> dict[str, float]:
        """Every number of the row must be the same statistic. A lone one may be that of all the columns."""
        filled = [(cells, own) for cells in self._values if (own := printed(cells[place]))]
        common = dict.fromkeys(STATISTICS if filled else (), 1.0)
        for cells, own in filled:
            found = chances(own, [number for other in span if (number := printed(cells[other]))])
            common = {name: chance * found[name] for name, chance in common.items() if name in found}
            if not common:
                break
        if not common and len(filled) == 1 < len(self._values):
            every = [printed(cells[other]) for cells in self._values for other in span]
            return chances(filled[0][1], list(filter(None, every)))
        return common


def _log_chance(chances: Sequence[float], groups: int) -> float:
    """Of so many coincidences among the groups."""
    return math.fsum(map(math.log, chances)) + math.log(math.comb(groups, len(chances)))


def _label_columns(layout: Layout) -> list[str]:
    """A column that is not read still tells rows apart, unless it holds measurements such as a mass."""
    first = min(part.heading.index for part in layout.parts)
    unread = [
        cell(item.index)
        for item in layout.unused
        if (item.index < first or counts_rows(item.title))
        and not any((number := printed(text)) and number.step < 1 for text in item.cells)
    ]
    unread += [cell(item.index) for item in layout.companions.values()]
    return [*(name for name, column in layout.cells.items() if column.is_label), *unread]
