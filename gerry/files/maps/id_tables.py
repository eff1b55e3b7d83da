"""Which column of a table holds the ids of a map's units.

A plan and a table of votes both have a row for each unit, but nothing says which column holds the ids. The map may
have several columns that could be meant, too, such as a GEOID and a name. So `match`

1. pairs each column of the table with each of those columns of the map, and counts the units that the two share,
2. takes the pairing with the best `_Evidence`,
3. drops the table's empty rows, comments and repeated headers, and writes a note for whatever a user should check.

The danger is a column that only numbers the rows. Any two of those agree perfectly, even if the table lists the units
in another order, and every unit would then get another's votes. Yet real precincts are often numbered 1, 2, 3 too.
Only the headings can tell the two apart, and most of the rules here are about that. For a column of 1, 2, 3:

    The table's heading                      In a plan                        In a table of votes
    as the map's, such as Precinct           used                             used
    as the map's, but such as OBJECTID       used, with a warning             used, with a warning
    another that means ids, or no header     used                             used, if it meets the units' own ids *
    another that means row numbers           refused, unless of two columns   refused
    any other                                used, with a warning             as for *, with a warning

    * and the map does not head those as row numbers. Otherwise the table is refused.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from gerry.errors import GerryError
from gerry.files.exports import inert
from gerry.files.maps import headers
from gerry.files.maps.cells import Row, Rows, cell, cleaned, normalised
from gerry.files.tables import Reading
from gerry.model.notes import Note, NoteKind
from gerry.plurals import listed

# These keep a large table quick to match, at the risk of overlooking a column with very few of the map's ids.
_MOST_COLUMNS = 50  # of the table, from the left, that are tried as its ids
_SAMPLE_ROWS = 2_000  # that stand for a whole table, in finding its width and in giving examples of its ids
_PROBE_ROWS = 100  # of that sample. A column is read in full only if one of these has an id of the map in it.

_EXAMPLES = 3  # ids that a refusal shows
_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d+", re.I)  # 2.6E+10, which a spreadsheet makes of 26039039006
_CENSUS_BLOCK_ID = re.compile(r"\d{15}")  # 260390390061000


class TableKind(NamedTuple):
    """What a table is for. That gives messages their words, and decides how strict `_Pairing.usable` is."""

    noun: str
    row_gives: str  # for a unit, besides its id


PLAN = TableKind(noun="plan", row_gives="its district")
VOTES = TableKind(noun="table", row_gives="its votes")


class MapColumn:
    """A column of the map that tells all its units apart, and so could be the one that a table goes by."""

    def __init__(self, name: str, ids: Sequence[str], is_own: bool) -> None:
        self.name = name  # may be empty for the units' own ids
        self.ids = ids  # in the order of the units
        self.is_own = is_own  # whether these are the ids that gerry already calls the units by
        self.could_be_row_numbers = all(id.isdecimal() and int(id) <= len(ids) for id in ids)

        self._exact = {id: unit for unit, id in enumerate(ids)}
        # gerry's exports put a ' before an id that a spreadsheet would run as a formula.
        self._exact |= {inert(id): unit for unit, id in enumerate(ids)}
        self._loose: dict[str, int | None] = {}
        for unit, id in enumerate(map(normalised, ids)):
            ambiguous = id in self._loose  # if the map has both 01 and 001, then 1 names neither
            self._loose[id] = None if ambiguous else unit

    def find(self, text: str) -> int | None:
        """The unit that a cell names, by its place in the map, or None. Failing an exact match, 7.0 will do for 007."""
        if text in self._exact:
            return self._exact[text]
        if cleaned(text) in self._exact:
            return self._exact[cleaned(text)]
        return self._loose.get(normalised(text))


@dataclass(frozen=True)
class Match:
    """A table, and how its rows name the units of a map."""

    rows: Rows  # with its titles and header, and with any rows whose ids are not on the map
    first_unit_row: int  # the place in `rows` of the first that names a unit
    header: Row  # one of `rows`, or empty if there is none
    id_column: int  # the place of the ids in each row
    map_column: MapColumn  # where the map has the same ids
    notes: list[Note]

    def unit_of(self, row: Row) -> int | None:
        return self.map_column.find(cell(row, self.id_column))


class _TableColumn(NamedTuple):
    """A column of the table that may hold its ids."""

    reading: Reading[Rows]
    place: int
    probe: list[str]  # some of its cells, from all over the table


class _Evidence(NamedTuple):
    """The reasons to trust a pairing. Pairings are compared field by field, and the greater wins.

    How far a pairing can be trusted comes before how many units it finds: row numbers find every unit, and must still
    lose to true ids that miss a few. But a few chance matches under a good heading must not win either. So the first
    three fields are true only if the fourth, `covers_most`, is.
    """

    true_ids: bool  # the values can be neither row numbers, nor a count such as a population that is in both files
    headed_as_ids: bool  # failing that, the heading vouches for them: "Precinct" over 1, 2, 3
    not_row_numbers: bool  # failing that, a shared count is still less likely to agree by chance than row numbers are
    covers_most: bool  # the pairing is usable, and finds over half of the table's rows or of the map's units
    units_found: int
    same_heading: bool  # settles a tie between pairings that find equally many


@dataclass(frozen=True)
class _Pairing:
    """One column of the table, tried against one column of the map."""

    kind: TableKind
    reading: Reading[Rows]  # the table, under one separator or from one sheet
    id_column: int
    map_column: MapColumn
    header: Row  # empty if there is none
    units_found: int  # how many different units the table's column names
    could_be_row_numbers: bool  # going by the values alone, of either column

    @property
    def heading(self) -> str:
        return normalised(cell(self.header, self.id_column))

    @property
    def same_heading(self) -> bool:
        return bool(self.map_column.name) and self.heading == normalised(self.map_column.name)

    @property
    def headed_as_row_numbers(self) -> bool:
        return bool(self.header) and headers.names_row_numbers(self.heading)

    @property
    def headed_as_ids(self) -> bool:
        """Whether the table's heading vouches for the column. OBJECTID does not, even if the map has one too."""
        if self.headed_as_row_numbers:
            return False
        return self.same_heading or headers.names_ids(self.heading)

    @property
    def usable(self) -> bool:
        """Whether the table may be read by this pairing. If the best one is not usable, the table is refused."""
        if not self.could_be_row_numbers or self.same_heading:
            return True
        if self.kind is PLAN:
            # A plan of two columns has nothing else that could be its ids, however they are headed.
            return not self.headed_as_row_numbers or len(self.header) == 2
        # A table of votes is full of numbers that could agree by chance. So what could be row numbers, under different
        # headings, may be matched only to the units' own ids, and only if neither file heads them as row numbers.
        map_names_row_numbers = headers.names_row_numbers(normalised(self.map_column.name))
        return self.map_column.is_own and not self.headed_as_row_numbers and not map_names_row_numbers

    @property
    def needs_warning(self) -> bool:
        """Whether these may be row numbers, and the table has a header that does not say otherwise."""
        return self.could_be_row_numbers and bool(self.header) and not self.headed_as_ids

    @property
    def finds_most_units(self) -> bool:
        most_possible = min(len(self.reading.value), len(self.map_column.ids))
        return self.units_found > most_possible / 2

    @property
    def evidence(self) -> _Evidence:
        covers_most = self.usable and self.finds_most_units
        map_has_numbers = self.map_column.ids[0].isdecimal()
        could_be_counts = map_has_numbers and not self.map_column.is_own and not self.headed_as_ids
        return _Evidence(
            true_ids=covers_most and not self.could_be_row_numbers and not could_be_counts,
            headed_as_ids=covers_most and self.headed_as_ids,
            not_row_numbers=covers_most and not self.could_be_row_numbers,
            covers_most=covers_most,
            units_found=self.units_found,
            same_heading=self.same_heading,
        )

    @property
    def column_in_words(self) -> str:
        """The table's column as a message begins with it: by its heading, or else by its number from 1."""
        heading = cleaned(cell(self.header, self.id_column))
        return f"The {self.kind.noun}'s column {heading or self.id_column + 1}"


def match(readings: list[Reading[Rows]], map_ids: Mapping[str, Sequence[str]], kind: TableKind) -> Match:
    """Find the ids in a table, or raise a GerryError that says why it does not fit the map.

    `readings` are the ways to read the table's file: one for each separator or sheet. The ids decide among those too.
    `map_ids` are the map's columns that could hold the same ids, by name. The first must be the units' own ids.
    """
    own_ids = next(iter(map_ids.values()))
    tried = list(_pairings(readings, map_ids, kind))
    # An unusable pairing stays in if it is headed as row numbers, or is all that fits, so that a refusal can name it.
    pairings = [pairing for pairing in tried if pairing.usable or pairing.headed_as_row_numbers]
    if not pairings:
        pairings = [pairing for pairing in tried if pairing.finds_most_units]
    if not pairings:
        _refuse_without_ids(readings, own_ids, kind)

    # Of equals, `max` keeps the first, so the order in which `_pairings` yields them settles a tie.
    best = max(pairings, key=lambda pairing: pairing.evidence)
    if not best.usable:
        raise GerryError(
            f"{best.column_in_words} seems only to number its rows, and no other has the map's ids, such as "
            f"{listed(own_ids[:_EXAMPLES])}. "
            f"Give the map and the {kind.noun} a column of the same ids, under the same heading."
        )

    rows = [row for row in best.reading.value if not _is_empty_or_comment(row, best)]
    has_unit = [best.map_column.find(cell(row, best.id_column)) is not None for row in rows]
    first_unit_row = has_unit.index(True)
    rows = headers.without_repeated_headers(rows, has_unit, best.id_column, kind.noun)

    notes = [Note(NoteKind.CHOICE, text) for text in best.reading.notes]
    notes += _row_number_notes(best)
    notes += _tie_notes(best, pairings)
    notes += _loose_match_notes(best, rows)
    return Match(
        rows=rows,
        first_unit_row=first_unit_row,
        header=headers.find_header(rows[:first_unit_row], best.id_column),
        id_column=best.id_column,
        map_column=best.map_column,
        notes=notes,
    )


def _pairings(
    readings: list[Reading[Rows]], map_ids: Mapping[str, Sequence[str]], kind: TableKind
) -> Iterator[_Pairing]:
    """The pairings that share some ids. The map's earlier columns come first, and for each the table's leftmost."""
    table_columns = _table_columns(readings)
    for place, (name, ids) in enumerate(map_ids.items()):
        map_column = MapColumn(name, ids, is_own=place == 0)
        for table_column in table_columns:
            if all(map_column.find(text) is None for text in table_column.probe):
                continue
            yield _pair(table_column.reading, table_column.place, map_column, kind)


def _table_columns(readings: list[Reading[Rows]]) -> list[_TableColumn]:
    """The columns of all the readings, from left to right."""
    found = []
    for reading in readings:
        sample = _with_several_cells(_evenly_spaced(reading.value, _SAMPLE_ROWS))
        width = max((len(row) for row in sample), default=0)
        for place in range(min(width, _MOST_COLUMNS)):
            probe = [cell(row, place) for row in _evenly_spaced(sample, _PROBE_ROWS)]
            found.append(_TableColumn(reading, place, probe))
    return sorted(found, key=lambda column: column.place)


def _with_several_cells(rows: Rows) -> Rows:
    """A row with a single cell is a title, or was split at the wrong separator."""
    return [row for row in rows if len(row) > 1]


def _evenly_spaced(rows: Rows, most: int) -> Rows:
    step = 1 + len(rows) // most
    return rows[::step]


def _pair(reading: Reading[Rows], id_column: int, map_column: MapColumn, kind: TableKind) -> _Pairing:
    """Read the whole of a column in which some cell is known to name a unit."""
    rows = reading.value
    cells = [cell(row, id_column) for row in rows]
    units = [map_column.find(text) for text in cells]
    first_unit_row = next(place for place, unit in enumerate(units) if unit is not None)
    return _Pairing(
        kind=kind,
        reading=reading,
        id_column=id_column,
        map_column=map_column,
        header=headers.find_header(rows[:first_unit_row], id_column),
        units_found=len(set(units) - {None}),
        could_be_row_numbers=map_column.could_be_row_numbers or _counts_upwards(cells[first_unit_row:]),
    )


def _counts_upwards(cells: Iterable[str]) -> bool:
    """Whether most of the different cells are whole numbers, and those run 1, 2, 3 or 0, 1, 2 in any order."""
    texts = {cleaned(text) for text in cells}
    numbers = {int(text) for text in texts if text.isdecimal()}
    return len(numbers) > len(texts) / 2 and max(numbers) <= len(numbers)


def _is_empty_or_comment(row: Row, pairing: _Pairing) -> bool:
    """A comment begins with #, or is Excel's line `sep=;`. But a unit's id may begin with # too."""
    if not any(cleaned(text) for text in row):
        return True
    begins_as_comment = row[0].startswith(("#", "sep="))
    return begins_as_comment and pairing.map_column.find(cell(row, pairing.id_column)) is None


def _row_number_notes(best: _Pairing) -> list[Note]:
    if not best.needs_warning:
        return []
    text = f"{best.column_in_words} may only number its rows. Check that the map numbers its units the same way."
    return [Note(NoteKind.DOUBT, text)]


def _tie_notes(best: _Pairing, pairings: list[_Pairing]) -> list[Note]:
    """A note if the table's ids fit another column of the map just as well, and would name other units there."""
    rivals = []
    for other in pairings:
        same_table_column = other.reading is best.reading and other.id_column == best.id_column
        if same_table_column and other.evidence == best.evidence and other.map_column.ids != best.map_column.ids:
            rivals.append(other.map_column.name or "the units' own ids")
    if not rivals:
        return []
    used = f"the column {best.map_column.name}" if best.map_column.name else "the units' own ids"
    text = f"The {best.kind.noun}'s ids were matched to {used}, though they fit {listed(rivals)} as well."
    return [Note(NoteKind.JOIN, text)]


def _loose_match_notes(best: _Pairing, rows: Rows) -> list[Note]:
    """A note on the ids that the table spells otherwise than the map does."""
    respelled = []
    for row in rows:
        text = cell(row, best.id_column)
        unit = best.map_column.find(text)
        if unit is None:
            continue
        map_id = best.map_column.ids[unit]
        if cleaned(text) not in (map_id, inert(map_id)):
            respelled.append(f"{cleaned(text)} as {map_id}")
    if not respelled:
        return []
    text = f"Ids that differ only in leading zeros, capitals or the like were matched: {listed(respelled, most=5)}."
    return [Note(NoteKind.REPAIR, text)]


def _refuse_without_ids(readings: list[Reading[Rows]], own_ids: Sequence[str], kind: TableKind) -> NoReturn:
    """Refuse a table in which no column fits the map. Its first column, below the header, is taken to be its ids."""
    tables = [_with_several_cells(reading.value[:_SAMPLE_ROWS]) for reading in readings]
    longest = max(tables, key=len, default=[])
    first_cells = [cleaned(row[0]) for row in longest[1:]]
    unknown = [text for text in first_cells if text]
    if unknown:
        refuse_unknown_ids(unknown, own_ids, kind, how_many="All")
    raise GerryError(
        f"A {kind.noun} needs a row for each unit, in at least two columns: the unit's id, and {kind.row_gives}."
    )


def refuse_unknown_ids(unknown: list[str], own_ids: Sequence[str], kind: TableKind, how_many: str) -> NoReturn:
    """Refuse a table of which `how_many` ids, "All" or "Most", are not on the map, and name the likeliest cause."""
    check_not_rounded(unknown, kind)
    examples = unknown[:_EXAMPLES]
    if all(_CENSUS_BLOCK_ID.fullmatch(id) for id in examples):
        advice = f"The {kind.noun} is of census blocks: export it by precinct."
    else:
        advice = "Is it for another map?"
    raise GerryError(
        f"{how_many} of the {kind.noun}'s ids are unknown to this map. "
        f"The {kind.noun} has {listed(examples)}; the map has {listed(own_ids[:_EXAMPLES])}. {advice}"
    )


def check_not_rounded(unknown: list[str], kind: TableKind) -> None:
    """Refuse a table if a spreadsheet has rounded any of its unknown ids. The lost digits cannot be brought back."""
    noun = kind.noun
    for id in unknown:
        if _ROUNDED_ID.fullmatch(id):
            raise GerryError(f"A spreadsheet has rounded the {noun}'s ids, as in {id}. Import that column as text.")
