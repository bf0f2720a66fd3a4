"""How the widgets look, and where the parts of the page go."""

from typing import Any

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
# Panel's own buttons are white on white.
_BUTTON = """
:host(.solid) .bk-btn.bk-btn-default, :host(.solid) .bk-btn.bk-btn-primary {
  border: 1px solid #0072b2; border-radius: 4px; background-color: #e8f2f9; color: #004b76; font-weight: 600;
  height: 31px; padding: 0 12px;
}
:host(.solid) .bk-btn.bk-btn-default:hover { background-color: #cfe5f3; }
:host(.solid) .bk-btn.bk-btn-primary { background-color: #0072b2; color: white; }
:host(.solid) .bk-btn.bk-btn-default[disabled] { border-color: #bbb; background-color: #f3f3f3; color: #888; }
"""
BUTTON: dict[str, Any] = {"margin": 3, "stylesheets": [_BUTTON]}
FADED = {"opacity": "0.45"}
# On a phone the map comes before the controls, or it would be two screens down.
GRID = """
:host { display: grid !important; grid-template: auto auto auto 1fr / 320px minmax(0, 1fr);
  grid-template-areas: "title status" "controls answer" "controls detail" "controls about"; }
@media (max-width: 800px) {
  :host { grid-template: "title" "status" "answer" "controls" "detail" "about" / minmax(0, 1fr); }
}
"""
