"""Heuristic checks that a table with a guessed layout really holds a time series."""

import re
from itertools import pairwise

import numpy as np

from irregularity.io import headings, missing
from irregularity.io.tables import numbers
from irregularity.io.tables.layout import NUMBER, TEXT, Layout, kind_of
from irregularity.io.tables.times import MONTH
from irregularity.runtime.arrays import FloatArray

MAX_EDGE_VALUES = 8  # values at either end that may be a header or a footer
# A first value is an outlier if it exceeds these multiples of the range and the peak of the rest.
OUTLIER_RANGES, OUTLIER_MAGNITUDES = 50, 20
LAST_OUTLIER_MAGNITUDES = 1000  # stricter, because footers are rarer than headers
QUICK_CHECK_SAMPLES = 1000  # these are checked first, to avoid a pass over the whole series
COMMON_RATES = (100, 125, 128, 200, 250, 256, 360, 500, 512, 1000, 1024, 2000, 2048)
MAX_NAMED_ROWS = 200  # a longer table is unlikely to be a list of results
CALENDAR = re.compile(rf"{MONTH}|(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?", re.IGNORECASE)
QUANTITY = re.compile(
    r"(measure|metric|param(eter)?|statistic|stat|setting|variable|key|propert(y|ie)|quantit(y|ie)"
    r"|attribute|feature|field|option|result)s?( ?name)?",
    re.IGNORECASE,
)
OVERRIDE_HINT = "If the rows are samples after all, pass `time=False`."
MAX_QUANTITIES = 30  # that a long-format table is expected to interleave


def _labels(layout: Layout, column: int, kinds: tuple[str, ...]) -> dict[int, list[str]]:
    """Return the cells of the columns of these kinds, in the rows where ``column`` has a number."""
    columns = [i for i, kind in enumerate(layout.kinds) if kind in kinds]
    rows = [cells for _, cells in layout.body if columns and kind_of(cells[column]) == NUMBER]
    return {i: [row[i] for row in rows] for i in columns}


def _values(layout: Layout, column: int) -> FloatArray:
    cells = [row[column] for _, row in layout.body if kind_of(row[column]) == NUMBER]
    return numbers.parse_numbers(cells, numbers.infer_decimal_marks(cells)[0])


def _are_names(labels: list[str]) -> bool:
    """Return whether the labels are distinct names, as opposed to numbers, codes or months."""
    stems = {re.sub(r"\d+", "", label) for label in labels}
    letters, digits = (sum(map(kind, "".join(labels))) for kind in (str.isalpha, str.isdigit))
    return (
        len(set(labels)) >= max(3, 0.8 * len(labels))
        and len(stems) >= 0.5 * len(labels)
        and letters > 2 * max(digits, len(labels))
        and not all(CALENDAR.fullmatch(stem.strip(" -/,'")) for stem in stems)
    )


def _has_several_units(cells: list[str]) -> bool:
    known = [cell for cell in cells if headings.ANY_UNIT.fullmatch(cell) and len(cell) > 1]
    return len(set(known)) > 1 and 3 * len(known) >= len(cells)


def check_named_rows(layout: Layout, column: int) -> list[str]:
    """Raise an error for a list of settings or results, or return a note if it may be one."""
    labels = _labels(layout, column, (TEXT,))
    text_columns = list(labels.values())
    has_assignments = any(
        sum("=" in cell or cell.endswith(":") for cell in cells) > 0.8 * len(cells)
        for cells in text_columns
    )
    has_sections = any(re.fullmatch(r"\[.*\]", line) for line in layout.skipped + layout.names)
    for index, cells in labels.items():
        if index > column or not (_are_names(cells) or (has_assignments and has_sections)):
            continue
        evidence = f"The rows are named {cells[0]!r:.30}, {cells[1]!r:.30} and so on"
        units = [[headings.split_units(cell.rstrip(":= "))[1] for cell in cells], *text_columns]
        if (
            has_assignments
            or QUANTITY.fullmatch(layout.names[index])
            or any(map(_has_several_units, units))
        ):
            raise ValueError(
                f"{evidence}. The rows hold different quantities, as in a list of results, and "
                f"not successive samples, so the file has no series to read. {OVERRIDE_HINT}"
            )
        if len(cells) <= MAX_NAMED_ROWS:
            return [
                f"{evidence}. Samples rarely have names, so this may be a table of results. "
                f"{OVERRIDE_HINT}"
            ]
    return []


def check_split_text(layout: Layout, column: int) -> None:
    """Reject lines such as "SampEn(2,0.15,300) = 1.9", whose commas do not separate columns."""
    labels = _labels(layout, column, (TEXT,))
    if layout.kinds[column] != NUMBER or not labels:
        return
    before = zip(*(cells for index, cells in labels.items() if index < column), strict=True)
    after = zip(*(cells for index, cells in labels.items() if index > column), strict=True)
    opened = [text.count("(") - text.count(")") for text in map("".join, before)]
    closed = [text.count(")") - text.count("(") for text in map("".join, after)]
    in_brackets = bool(opened) and opened == closed and min(opened) > 0
    has_results = any(
        len(set(cells)) > 2 and all(re.search(r"[=:] *[+-]?\d+\.\d", cell) for cell in cells)
        for cells in labels.values()
    )
    is_only_constant = layout.kinds.count(NUMBER) == 1 and np.ptp(_values(layout, column)) == 0
    if in_brackets or (has_results and is_only_constant and not layout.has_header):
        line, cells = layout.body[0]
        raise ValueError(
            f"Line {line} has {','.join(cells)!r:.60}, which is a line of text and not a row of a "
            f"table, so column {column} holds no series. Save the values in a column. "
            f"{OVERRIDE_HINT}"
        )


def _are_separated(groups: list[FloatArray]) -> bool:
    """Return whether two neighbouring groups are farther apart than the range of either."""
    spans = sorted((group.min(), group.max()) for group in groups)
    return any(
        next_low - high > max(high - low, next_high - next_low) > 0
        for (low, high), (next_low, next_high) in pairwise(spans)
    )


def _has_repeated_values(layout: Layout, columns: list[int]) -> bool:
    """Return whether each value repeats for several rows, as times do in a long-format table."""
    stamps = [[row[i] for i in columns] for _, row in layout.body]
    changes = sum(before != after for before, after in pairwise(stamps))
    # A time lasts for one row of each quantity: from about 2 rows up to MAX_QUANTITIES.
    return len(stamps) / (MAX_QUANTITIES + 1) < changes < 0.6 * len(stamps)


def mixed_row_notes(layout: Layout, column: int, clock: list[int]) -> list[str]:
    """Return a note if the rows seem to interleave several quantities or subjects."""
    # A number can label a quantity only if several rows have the same time.
    has_repeated_times = bool(clock) and _has_repeated_values(layout, clock)
    label_kinds = (TEXT, NUMBER) if has_repeated_times else (TEXT,)
    for index, cells in _labels(layout, column, label_kinds).items():
        kinds, codes, counts = np.unique(cells, return_inverse=True, return_counts=True)
        is_label = 1 < len(kinds) <= MAX_QUANTITIES and counts.min() >= 3 and all(kinds)
        if index == column or not is_label:
            continue
        period = len(kinds)
        values = _values(layout, column)
        alternates = (codes[period:] == codes[:-period]).mean() > 0.9 and np.diff(codes).all()
        shares_times = _has_repeated_values(layout, clock or ([] if 0 in (index, column) else [0]))
        are_separated = _are_separated([values[codes == code] for code in range(period)])
        # Single letters label beats, and long runs label the stages of one recording.
        are_interleaved = len(kinds[0]) > 1 and (np.diff(codes) != 0).mean() > 0.3
        if layout.kinds[index] == TEXT:
            is_mixed = (
                _has_several_units(cells)
                or (alternates and shares_times)
                or (are_separated and are_interleaved)
            )
        else:
            is_mixed = alternates and are_separated
        if is_mixed:
            return [
                f"The table has {period} kinds of row, such as {str(kinds[0])!r:.30} and "
                f"{str(kinds[1])!r:.30} in column {index}, and they were read as one series. If "
                "they are different quantities, put each in a separate column."
            ]
    return []


def _leading_outliers(values: FloatArray, size: int) -> np.ndarray:
    """Return a mask of the extreme outliers among the first values, unless the series decays."""
    edge, rest, later = values[:size], values[size:], values[2 * size :]
    nearby = rest[:QUICK_CHECK_SAMPLES]
    if not ((edge < np.fmin.reduce(nearby)) | (edge > np.fmax.reduce(nearby))).any():
        return np.zeros(size, bool)
    low, high = np.fmin.reduce(rest), np.fmax.reduce(rest)
    if not 0 < high - low <= 10 * (np.fmax.reduce(later) - np.fmin.reduce(later)):
        return np.zeros(size, bool)
    beyond = np.fmax(low - edge, edge - high) / (high - low)
    far = (beyond > OUTLIER_RANGES) & (np.abs(edge) > OUTLIER_MAGNITUDES * max(-low, high))
    # A value that equals the sample count or a common rate is suspect at a smaller distance.
    counts = edge == len(values) - 1 - np.arange(size)
    counts |= edge == len(values) - 1 - np.flatnonzero(beyond > 0).max(initial=0)
    rates = np.isin(edge, COMMON_RATES) & (later[:QUICK_CHECK_SAMPLES] % 1 > 0).any()
    return far | ((beyond > 3) & (counts | rates))


def _end_value_notes(values: FloatArray, layout: Layout) -> list[str]:
    """Return a note if the first or last values may be a device's header or a total."""
    if (size := min(MAX_EDGE_VALUES, len(values) // 4)) < 4:
        return []
    notes = []
    remedy = "If it is an artefact, remove it with mask_artefacts."
    last, rest = values[-1], values[:-1]
    with np.errstate(all="ignore"):
        if len(far := np.flatnonzero(_leading_outliers(values, size))):
            line = layout.body[min(far[-1], len(layout.body) - 1)][0]
            notes.append(
                f"Line {line} has {values[far[-1]]:.10g}, far outside the range of the later "
                "values. It may be a start time, a rate or a count from a header. If so, remove "
                f"the lines above the first sample. {remedy}"
            )
        elif abs(last) > 5 * np.fmax.reduce(abs(rest[-QUICK_CHECK_SAMPLES:])):
            if np.isclose(last, np.nansum(rest), rtol=1e-4) and np.count_nonzero(rest) > size:
                notes.append(
                    f"The last value, {last:.10g}, is the sum of the others. If it is a total, "
                    "remove it from the file."
                )
            elif abs(last) > LAST_OUTLIER_MAGNITUDES * np.fmax.reduce(abs(rest)) > 0:
                notes.append(
                    f"The last value, {last:.10g}, is far outside the range of the others. {remedy}"
                )
    return notes


def _first_row_notes(layout: Layout) -> list[str]:
    """Return a note if the first row looks like sampling rates, or does not fit the later rows."""
    numeric = [i for i, kind in enumerate(layout.kinds) if kind == NUMBER]
    top = layout._replace(body=layout.body[:50])
    if len(numeric) < 2 or len(first_column := _values(top, numeric[0])) < max(10, len(top.body)):
        return []
    line = top.body[0][0]
    remedy = "If the line is not a sample, remove it."
    first, *rest = ({cells[i] for i in numeric} for _, cells in top.body)
    is_uniform = len(first) == 1 and len(numeric) > 2 and min(map(len, rest)) > 1
    if is_uniform and first_column[0] in (32, 64, *COMMON_RATES):
        return [
            f"Line {line} has {first_column[0]:g} in every column, which may be the sampling rate. "
            f"{remedy}"
        ]
    steps = np.diff(first_column[1:])
    if first_column[0] > first_column[-1] and steps.min() > 0 and np.ptp(steps) < 0.1 * steps.min():
        return [
            f"Line {line} does not fit column {numeric[0]}, which otherwise increases in even "
            f"steps. {remedy}"
        ]
    return []


def _only_times_notes(values: FloatArray, layout: Layout, column: int) -> list[str]:
    """Return a note if the only numeric column holds times."""
    name = layout.names[column]
    if layout.kinds.count(NUMBER) > 1 or len(values) < 10 or not headings.is_time_heading(name):
        return []
    if not (np.diff(values) > 0).all():
        return []
    return [
        f"The only numbers are the times in column {name!r:.50}, which always increase. If they "
        "are the times of events, analyse their differences instead."
    ]


def _transposed_notes(values: FloatArray, layout: Layout) -> list[str]:
    """Return a note if the series seem to run along the rows of the table."""
    width = layout.kinds.count(NUMBER)
    if layout.has_header or width < max(50, 10 * len(values)):
        return []
    return [
        f"The table has {len(values)} rows of {width:,} numbers, and one column was read as the "
        "series. If each row is a series, transpose the table."
    ]


def value_notes(values: FloatArray, layout: Layout, column: int) -> list[str]:
    """Return a note on the first sign that the values were misread, if there is one."""
    end_notes = _end_value_notes(values, layout)
    if end_notes and missing.suspected_codes(values):  # the codes get a separate note
        return []
    return (
        end_notes
        or _first_row_notes(layout)
        or _transposed_notes(values, layout)
        or _only_times_notes(values, layout, column)
    )
