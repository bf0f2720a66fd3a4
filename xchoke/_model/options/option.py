"""What is declared of an option. Parsing, cases, checkpoints, flags, controls and draws all follow from it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum, Flag, auto
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from xchoke._model.options.switches import switched
from xchoke._model.options.values import Range, choice, gate_axis, numeric, sector_axis


class Stage(Flag):
    """The first step of the model that an option bears on. The kernels take options by name."""

    ROUTING = auto()  # the share of each link that is cut: a field of `Closure`
    LEAKING = auto()  # the share of that which is displaced: likewise
    MATCHING = auto()  # the standing orders: likewise
    PRODUCTION = auto()  # the response to those orders: a field of `Response`
    PRICES = auto()  # what that response is worth: a field of `Pricing`, applied after the solve
    PERIODS = auto()  # what carries over from one period to the next: one of a `PathJob`'s settings
    CALENDAR = auto()  # which periods there are
    CALL = auto()  # none by itself: it sets other options, or how the work is done

    LINKS = ROUTING | LEAKING
    ORDERS = LINKS | MATCHING
    EVERY_SOLVE = ORDERS | PRODUCTION | PRICES | CALL
    OVER_TIME = PERIODS | CALENDAR
    ANY = EVERY_SOLVE | OVER_TIME


class Band(NamedTuple):
    """Where an uncertain option may lie: draws spread over it."""

    mild: float
    harsh: float
    assumed: bool = False  # for want of evidence, and so as likely to be a factor below the default as above it

    def quantiles(self, levels: np.ndarray) -> np.ndarray:
        low, high = sorted(map(math.log2 if self.assumed else float, (self.mild, self.harsh)))
        spread = levels * (high - low) + low
        return 2**spread if self.assumed else spread


class Section(Enum):
    """Where a control stands in the explorer, by its heading."""

    CLOSURE = "What closes"
    POLICY = "Policies and the price of oil"
    MODEL = "Modellers' parameters"


class Slider(NamedTuple):
    low: float
    high: float
    step: float
    hint: str
    section: Section = Section.MODEL


class Menu(NamedTuple):
    entries: Mapping[str, Any]  # each one's label and value
    hint: str = ""
    section: Section = Section.MODEL
    other: str = ""  # the label of any other value, which a link may bring
    numbers: tuple[float, float] | None = None  # the least and greatest of those
    first: Any = None  # what is chosen at first, if the option has no default
    given: Callable[[Any], Any] = lambda value: value  # the option's value for an entry's


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    stage: Stage
    _: KW_ONLY
    help: str  # for docstrings and the manual
    label: str = ""  # in plain words, for controls and briefs
    long_name: str = ""  # of the coordinate that records it in results, if one does
    #: Results name it even at its default. A new option must not: results without it would no longer be the same.
    always_recorded: bool = False

    allowed: Range | None = None
    choices: tuple[str, ...] = ()
    dims: tuple[str, ...] = ()  # those of the table that it may vary along within one case
    fill: float | None = None  # for the labels that a dict leaves out, if that is not the default
    reader: Callable[[xr.Dataset, Any], xr.DataArray] | None = None  # if it is more than a number or a choice
    needs_ports: bool = False
    needs_prices: bool = False
    #: True or False, and by default as the presets say. Where it is plainly off, the engine never hears of it.
    switch: bool = False
    #: For a switch: why a world cannot have it on, if it cannot.
    obstacle: Callable[[xr.Dataset], str | None] | None = None
    #: For a switch: a preset leaves it off without a caution where it has nothing to act on.
    optional: bool = False

    band: Band | None = None
    control: Slider | Menu | None = None
    flag: str | None = ""  # if not its name; None if it has none among the model's
    flag_help: str = ""  # if not its long name and default
    metavar: str = "X"
    repeatable: bool = False

    @property
    def on_grid(self) -> bool:
        """Whether a list or a DataArray of it adds a dimension to the result."""
        return bool(self.allowed or self.choices or self.reader or self.switch)

    @property
    def is_named(self) -> bool:
        """Whether results give it in words, as an attribute, and not as a number."""
        return bool(self.choices or self.switch)

    def read(self, world: xr.Dataset, value: Any) -> xr.DataArray:
        """As a checked array, unlabelled along its `dims`."""
        if self.reader:
            return self.reader(world, value)
        if self.switch:
            return switched(self.name, value)
        if self.allowed is None:
            return choice(self.name, value, self.choices)
        axis = {"sector": sector_axis, "gate": gate_axis}[self.dims[0]](world) if self.dims else None
        return numeric(self.name, value, self.allowed, axis, self.default if self.fill is None else self.fill)

    def is_changed(self, given: Any) -> bool:
        """Whether a call gives it, as anything but its default."""
        return given is not None and not (np.isscalar(given) and given == self.default)

    def is_default(self, array: xr.DataArray) -> bool:
        """Everywhere, and without adding a dimension."""
        return set(array.dims) <= set(self.dims) and all(each == self.default for each in array.values.flat)
