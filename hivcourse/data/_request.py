"""What the caller of read_viral_load asked for, checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from hivcourse.data._dates import ORDERS

Column = str | int  # a header, or a position


@dataclass(frozen=True)
class Request:
    time: Column
    loads: list[Column]
    wide: bool  # whether each load column is a patient
    patient: Column | None
    flags: dict[str, Column]  # those of "censored" and "above" that were named
    where: Mapping[Column, Any]
    words: Mapping[Any, Any]
    log10: bool
    limit: float | None
    decimal: str | None
    date_order: str | None

    def __post_init__(self) -> None:
        for name, value in (("where", self.where), ("words", self.words)):
            if not isinstance(value, Mapping):
                raise TypeError(f"{name} must be a dict, not a {type(value).__name__}.")
        if any(meaning is ... for meaning in self.words.values()):
            raise ValueError("In words, put what the word means in place of the three dots.")
        for name, column in self.columns:
            position = isinstance(column, Integral) and not isinstance(column, bool)
            if not (int(column) >= 0 if position else isinstance(column, str) and column.strip()):
                raise ValueError(
                    f"{name} = {column!r} is no column. Give a header, or 0, 1, 2, ..."
                )
        if self.wide and (self.patient is not None or self.flags or not self.loads):
            raise ValueError(
                "A list for load names one column or more, each a patient. It cannot be used with "
                "patient, censored or above: read those columns one at a time."
            )
        if self.log10 not in (True, False):
            raise TypeError(f"log10 = {self.log10!r} must be True or False.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal = {self.decimal!r} is not a decimal mark. Use '.' or ','.")
        if self.date_order not in (None, *ORDERS):
            raise ValueError(f"date_order = {self.date_order!r} is not one of {list(ORDERS)}.")

    @property
    def columns(self) -> list[tuple[str, Column]]:
        """Every column that was named, with the argument that named it."""
        loads = [("load", column) for column in self.loads]
        patient = [] if self.patient is None else [("patient", self.patient)]
        filters = [("where", column) for column in self.where]
        return [("time", self.time), *loads, *patient, *self.flags.items(), *filters]
