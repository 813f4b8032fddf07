"""Parquet tables."""

import re
from functools import partial
from typing import Any

import pandas as pd
import xarray as xr

from irregularity.io.channel import (
    Channel,
    ReadOptions,
    find_by_name,
    import_optional,
    make_series,
    require_bytes,
    require_samples,
)
from irregularity.io.headings import is_counter_heading, is_time_heading, split_units
from irregularity.io.source import Source
from irregularity.io.tables import times


def recognises(source: Source) -> bool:
    """Return whether the file has the Parquet signature, and not just the text heading "PAR1"."""
    return bool(re.match(rb"PAR1[\x15\x19]", source.opening))


def _column(source: Source, name: str) -> pd.Series:
    with source.path.open("rb") as file:
        table = import_optional("pyarrow.parquet", "Parquet").ParquetFile(file).read([name])
    return table.column(0).to_pandas(date_as_object=False)


def _time(stamps: pd.Series, heading: str) -> xr.Variable:
    if stamps.dtype.kind == "M":
        tz = stamps.dt.tz
        zone = {} if tz is None else {"timezone": "UTC", "local_timezone": str(tz)}
        return xr.Variable("time", (stamps.dt.tz_convert(None) if zone else stamps).values, zone)
    if stamps.dtype.kind == "m":
        return times.from_seconds(None, stamps.dt.total_seconds().to_numpy())
    if stamps.dtype.kind not in "iuf":
        raise ValueError(f"Column {heading!r:.50} holds no times. Set `time` to another column.")
    return times.from_numbers(stamps.to_numpy(float), heading)


def channels(source: Source, options: ReadOptions) -> list[Channel]:
    """List the columns of the table."""
    parquet, kinds = (
        import_optional(f"pyarrow.{module}", "Parquet") for module in ("parquet", "types")
    )
    with source.path.open("rb") as file:
        opened = parquet.ParquetFile(file)
        fields, metadata = list(opened.schema_arrow), opened.metadata
    require_samples(metadata.num_rows, "rows")
    sizes = (metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
    require_bytes(sum(sizes), "bytes once unpacked")

    def columns_of_type(*tests: Any) -> list[str]:
        return [field.name for field in fields if any(test(field.type) for test in tests)]

    names = [field.name for field in fields]
    numeric = columns_of_type(kinds.is_integer, kinds.is_floating, kinds.is_decimal)
    clocks = columns_of_type(kinds.is_timestamp, kinds.is_date, kinds.is_duration) or [
        name
        for name in numeric
        if len(numeric) > 1
        and is_time_heading(name)
        and (_column(source, name).diff() < 0).mean() < 0.1
    ]
    if options.time is not None and options.time is not True:
        clocks = [] if options.time is False else [names[find_by_name("time", options.time, names)]]

    def load(name: str) -> xr.DataArray:
        if name not in numeric + columns_of_type(kinds.is_boolean):
            raise ValueError(
                f"Column {name!r:.50} holds no numbers. Set `column` to another column."
            )
        time = (
            _time(_column(source, clocks[0]), clocks[0]) if clocks[:1] not in ([], [name]) else None
        )
        return make_series(
            _column(source, name).astype(float).to_numpy(copy=True), *split_units(name), time
        )

    auxiliary = [name for name in numeric if is_counter_heading(name) or name.startswith("__index")]
    likely = set(numeric) - {*clocks[:1], *auxiliary} or set(numeric)
    return [
        Channel(name, partial(load, name), name in likely, label=split_units(name)[0])
        for name in names
    ]
