"""Files in and out. An existing output is either kept or replaced whole."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from tutor.messages import BadInput

MOST_MEGABYTES = 10
MOST_BYTES = MOST_MEGABYTES * 2**20
_READING_FAULTS = {
    errno.ENOENT: "file.missing",
    errno.EISDIR: "file.folder",
    errno.EACCES: "file.denied",
    errno.EPERM: "file.denied",
}
_WRITING_FAULTS = {
    **_READING_FAULTS,
    **dict.fromkeys((errno.ENOENT, errno.EEXIST, errno.ENOTDIR), "file.no-folder"),
    errno.ENOSPC: "file.full",
}


def unreadable(error: OSError, path: Path | str) -> BadInput:
    """The system's own words are English, so the usual faults have messages of ours."""
    key = _READING_FAULTS.get(error.errno or 0, "file.unreadable")
    return BadInput(key, path=str(path), reason=error.strerror)


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise unreadable(error, path) from error
    if len(content) > MOST_BYTES:
        raise BadInput("file.large", path=str(path), limit=MOST_MEGABYTES)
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
        key = _WRITING_FAULTS.get(error.errno or 0, "file.unwritable")
        raise BadInput(key, path=str(path), reason=error.strerror) from error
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
