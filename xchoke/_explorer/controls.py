"""The widgets that choose a view."""

from collections.abc import Callable
from typing import Any

import panel as pn

from xchoke._explorer.view import View
from xchoke._model.closures import GateNames
from xchoke._model.options import DEFAULTS

_SLIDERS = {
    "tau": ("Friction, tau", 0.0, 1.0, 0.05),
    "delta": ("Leak, delta", 0.0, 1.0, 0.05),
    "rho": ("Between inputs, rho", -10.0, -0.25, 0.25),
    "varrho": ("Inputs and value added, varrho", -10.0, -0.25, 0.25),
}
_SEVERITIES = {"Closed, but for the leak": ""} | {f"Partly: {s:.0%} of traffic stopped": s for s in (0.75, 0.5, 0.25)}
_BUNDLES = {"Exact: the equations": "exact", "Published: the paper's tables": "published"}
_FUELS = {"As other goods": "", "Higher: 0.45": "energy_leak"}
_PIPELINES = {"None": "", "At capacity": "gulf_pipelines", "Free to grow": "gulf_pipelines_open"}
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}


class Controls:
    def __init__(self, names: GateNames, changed: Callable[..., Any]) -> None:
        self._names = names
        labels = {names.full[gate]: gate for gate in names.gates}
        labels = labels if len(labels) == len(names.gates) else {gate: gate for gate in names.gates}
        self.gates = pn.widgets.CheckBoxGroup(options=labels)
        self.sliders = {
            name: pn.widgets.FloatSlider(
                label=text, start=low, end=high, step=step, value=DEFAULTS[name], css_classes=[name], **WIDE
            )
            for name, (text, low, high, step) in _SLIDERS.items()
        }
        self.severity = pn.widgets.Select(label="How fully", options=_SEVERITIES, **WIDE)
        self.bundle = pn.widgets.Select(label="Convention", options=_BUNDLES, **WIDE)
        self.energy_leak = pn.widgets.Select(label="Leak of fuels", options=_FUELS, **WIDE)
        self.pipelines = pn.widgets.Select(label="Gulf pipelines", options=_PIPELINES, **WIDE)
        settings = [self.severity, *self.sliders.values(), self.bundle, self.pipelines, self.energy_leak]
        for widget in (self.gates, *settings):
            widget.param.watch(changed, "value")
        presets: dict[str, list[str]] = {names.title(code): gates for code, gates in names.available.items()} | {
            "Open all": []
        }
        buttons = pn.FlexBox(*(self._preset(text, gates) for text, gates in presets.items()), margin=(0, 8))
        self.layout = pn.Column(self.gates, buttons, *settings, **WIDE)

    def _preset(self, text: str, gates: list[str]) -> pn.widgets.Button:
        button = pn.widgets.Button(label=text, margin=2)
        button.on_click(lambda _: setattr(self.gates, "value", list(gates)))
        return button

    def toggle(self, gate: str) -> None:
        self.gates.value = sorted(set(self.gates.value) ^ {gate})

    @property
    def view(self) -> View:
        # Rounded, since a slider's steps add up with binary error and would look like new views.
        numbers: dict[str, Any] = {name: round(float(slider.value or 0), 6) for name, slider in self.sliders.items()}
        return View(
            tuple(gate for gate in self._names.gates if gate in self.gates.value),
            severity=self.severity.value or None,
            bundle=self.bundle.value,
            preset=self.energy_leak.value or None,
            bypass=self.pipelines.value or None,
            **numbers,
        )
