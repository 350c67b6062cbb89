"""Pictures, in files and in notebooks."""

from __future__ import annotations

import html
from collections.abc import Callable
from functools import cached_property
from typing import Any

from . import _core, _files
from ._values import File


class Picture:
    """A picture of a problem or a solution. In a notebook it shows as the interactive viewer."""

    def __init__(self, draw: Callable[[str], _core.Picture], title: str, sources: _files.Sources = ()) -> None:
        self._draw = draw
        self._title = str(title)
        self._sources = sources

    @cached_property
    def _native(self) -> _core.Picture:
        return self._draw(self._title)

    def svg(self, *, animated: bool = False) -> str:
        """A vector picture, which if `animated` plays the plan in a loop."""
        return self._native.encode("picture.svg", animated).decode()

    def png(self) -> bytes:
        """The still picture in pixels."""
        return self._native.encode("picture.png", False)

    def html(self) -> str:
        """The viewer, as one self-contained page."""
        return self._native.encode("picture.html", False).decode()

    def save(self, file: File, *, animated: bool = False) -> None:
        """Writes .svg, .png or .html, whole or not at all, and never over a file that was read for it."""
        with _files.saving(file, self._sources):
            self._native.save(file, animated)

    def _repr_html_(self) -> str:
        # The frame keeps the viewer's script and styles apart from the notebook's.
        style = "width: 100%; height: 560px; border: 1px solid #8884; border-radius: 8px"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'

    def _repr_svg_(self) -> str:
        return self.svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return Picture, (self._draw, self._title, self._sources)
