"""The fonts that come with the package, so that a machine needs none of its own."""

from __future__ import annotations

from pathlib import Path

import fontpkg_pt_serif
import pylopdf_fonts_zh_cn

_PT_SERIF = Path(fontpkg_pt_serif.ROOT, "files")

FONTS: dict[str, Path] = {
    "serif": _PT_SERIF / "PT_Serif-Web-Regular.ttf",
    "serif-bold": _PT_SERIF / "PT_Serif-Web-Bold.ttf",
    "serif-italic": _PT_SERIF / "PT_Serif-Web-Italic.ttf",
    "chinese-serif": pylopdf_fonts_zh_cn.serif_path(),
    "chinese-sans": pylopdf_fonts_zh_cn.sans_path(),
}
