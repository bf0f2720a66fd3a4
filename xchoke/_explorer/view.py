"""The settings behind one answer."""

from dataclasses import dataclass
from typing import Any

from xchoke._model.options import DEFAULTS


@dataclass(frozen=True)
class View:
    gates: tuple[str, ...] = ()
    tau: float = DEFAULTS["tau"]
    rho: float = DEFAULTS["rho"]
    varrho: float = DEFAULTS["varrho"]
    delta: float = DEFAULTS["delta"]
    severity: float | None = None
    bundle: str = DEFAULTS["bundle"]
    preset: str | None = None
    bypass: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        unused = ("gates",) if self.severity is None else ("gates", "delta")
        return {name: value for name, value in vars(self).items() if name not in unused and value is not None}

    def python_line(self, country: str | None, sector: str | None) -> str:
        """Labels go in by their repr, so that they stay text."""
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        shown = f"result.sector_loss.sel(sector={sector!r})" if sector else "result"
        line = f"result = world.choke.solve({list(self.gates)!r}, {options}); {shown}.choke.plot_map()"
        return line + (f"; result.choke.drill_down({country!r})" if country else "")
