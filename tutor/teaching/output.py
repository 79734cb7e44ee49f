"""Files in and out. An existing output is either kept or replaced whole."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from tutor.messages import BadInput

MOST_MEGABYTES = 10
MOST_BYTES = MOST_MEGABYTES * 2**20


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BadInput("worksheet.unreadable-file", path=str(path), reason=error.strerror) from error
    if len(content) > MOST_BYTES:
        raise BadInput("worksheet.large-file", path=str(path), limit=MOST_MEGABYTES)
    return content


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, so that a full disk replaces none of them."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.is_char_device() or path.is_fifo():
                path.write_bytes(content)
            else:
                drafts[path] = path.resolve().with_name(f".{secrets.token_hex(8)}.part")
                _write_draft(drafts[path], path, content)
        for path, draft in drafts.items():
            os.replace(draft, path.resolve())
    except OSError as error:
        raise BadInput("worksheet.unwritable", path=str(path), reason=error.strerror) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, path: Path, content: bytes) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        if path.exists():
            path.open("ab").close()  # fails now if it is a folder, read-only, or held open by Excel
            shutil.copymode(path, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
