"""A file's bytes, within the limits, and the text that they spell. Every reader starts here."""

import codecs
import gzip
import io
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from equisam import limits
from equisam.errors import EquisamError, InputError, suggest_file

_KEPT_BYTES = 1 << 26
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
_CODE_PAGES += ["cp932", "cp949", "cp950", "gb18030"]
# What other code pages look like when read as Windows-1252: long runs of accented letters,
# symbols inside words, and letters that are rare in the languages it serves.
_NOT_WESTERN = re.compile(
    r"[¡-ÿŒœŠšŽžŸƒ]{4}|[ƒˆ˜¤¦¨¬¯¸ðþýÐÞÝ]|[A-Za-z][‚„†‡‰‹›¡-¬®-³¶¹-¿÷ŽŸ][a-z]|[ÃÂ][\x80-¿]"
)
# A Fortran record that holds a header's name of four characters, in either of GEMPACK's framings.
_HEADER_ARRAY = re.compile(rb"\x04\0\0\0[ -~]{4}\x04\0\0\0|\xfd\x10[ -~]{4}\x14")


def check_file(path: Path, most: int | None = None) -> None:
    """Refuse what is missing, is not a file, is empty or is too large."""
    most = most or limits.MAX_FILE_BYTES
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        nearby = sorted(p.name for p in path.parent.glob("*.*")) if path.parent.is_dir() else []
        hint = suggest_file(path.name, nearby) if nearby else "Check the name and the folder."
        raise InputError(f"{path}: there is no such file. {hint}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: could not be opened ({error}).") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: is a folder or a device. Name a file.")
    if status.st_size > most:
        raise InputError(
            f"{path}: holds {status.st_size / 1e6:,.0f} MB, over the limit of {most / 1e6:,.0f} "
            "MB. Save only the part that is needed."
        )


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    check_file(path, most)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: could not be read ({error.strerror}). Check its permissions, and close it "
            "in other programs."
        ) from None
    if content.startswith(b"version https://git-lfs"):
        raise InputError(f"{path}: is a Git LFS pointer, not the data. Run `git lfs pull`.")
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        # Past a modest size only measure, so that a refusal needs little memory.
        pieces = []
        with gzip.open(io.BytesIO(content)) as stream:
            while piece := stream.read(1 << 22):
                check_expanded(stream.tell(), path, most)
                if stream.tell() <= _KEPT_BYTES:
                    pieces.append(piece)
            return b"".join(pieces) if stream.tell() <= _KEPT_BYTES else gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: is a damaged gzip file ({error}). Fetch it again.") from None


def check_expanded(size: int, path: Path, most: int | None = None) -> None:
    most = most or limits.MAX_EXPANDED_BYTES
    if size > most:
        raise InputError(
            f"{path}: unpacks to more than the limit of {most / 1e6:,.0f} MB. Save only the part "
            "that is needed."
        )


def check_cells(cells: int, where: object) -> None:
    if cells > limits.MAX_CELLS:
        raise InputError(
            f"{where}: spans {cells:,} cells or more, over the limit of {limits.MAX_CELLS:,}. "
            "Delete stray cells far from the table, or save only the part that is needed."
        )


def open_archive(content: bytes, path: Path) -> zipfile.ZipFile:
    """A zip archive within the limit; `zipfile` never unpacks more than a member declares."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_expanded(sum(member.file_size for member in archive.infolist()), path)
    return archive


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into our own error."""
    try:
        yield
    except (EquisamError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"{path}: could not be read as {kind} ({reason}). It may be damaged, cut short or "
            "protected by a password: save or make it again."
        ) from None


@contextmanager
def enough_memory(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(
            f"{path}: is too large for the memory at hand. Save only the part that is needed."
        ) from None


def decode(
    content: bytes, path: Path, encoding: str | None = None, has_option: bool = True
) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be inferred."""
    cure = "save it as UTF-8" + has_option * ", or give --encoding (such as cp1252 or gb18030)"
    notes = []
    _refuse_header_array(content, path)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(
            f'{path}: "{encoding}" is not a known encoding. Give --encoding a name such as '
            "utf-8, cp1252, cp1256 or gb18030."
        ) from None
    except ValueError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        chosen = None if chosen or b"\0" in content else _code_page(content)
        if chosen is None:
            _refuse_binary(content if marked is None else b"", path)
            raise InputError(
                f"{path}, line {line}: is not {marked or encoding or 'UTF-8'} text, and its "
                f"encoding cannot be told for sure: {cure}."
            ) from None
        text = content.decode(chosen)
        word = re.search(r"[A-Za-z]{0,12}[^\0-\x7f]\w{0,12}", text)
        notes.append(
            f'The file is not UTF-8 and was read as {chosen}. If "{word[0] if word else ""}" '
            f"looks wrong, {cure}."
        )
    text = text.rstrip("\x1a\0")  # old programs pad the end of a file
    if "\0" in text:
        # Fixed-width exports pad a text with NULs; anywhere else one means damage.
        text = re.sub(r"(?<=[^\0-\x1f\d,;.])\0++(?=[,;\t|\"])", "", text)
    _refuse_binary(b"\0" if "\0" in text else b"", path)
    text = text.lstrip("\ufeff")
    if text.startswith("```"):  # copied from a README with its code fence; line numbers stay
        text = re.sub(r"(?m)^```[\w ]*(?=\r?$)", "", text)
    return text, notes


def _refuse_header_array(content: bytes, path: Path) -> None:
    named = path.suffix.lower() in (".har", ".sl4", ".prm", ".upd") and b"\0" in content[:2000]
    if named or _HEADER_ARRAY.match(content):
        raise InputError(
            f"{path}: is a GEMPACK header array (HAR) file, which cannot be read here. Open it in "
            "ViewHAR, copy the header that you need into a spreadsheet, and save that as xlsx or "
            "CSV."
        )


def _refuse_binary(content: bytes, path: Path) -> None:
    if b"\0" in content or content.startswith(b"%PDF"):
        raise InputError(
            f"{path}: is neither text nor a kind of file that can be read here. Save it again as "
            "UTF-8 text or, if it is a table, as xlsx."
        )


def _unmarked_utf16(content: bytes) -> str | None:
    """Digits and separators in UTF-16 leave every other byte zero."""
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 5 or min(even, odd) > len(head) / 50:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(content: bytes) -> str | None:
    """The legacy encoding, where the text leaves little doubt."""
    words = b" ".join(
        re.findall(rb"[ -+A-~]{0,30}[\x80-\xff][ A-~\x80-\xff]*", content[:2_000_000])
    )
    western = content.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(words.decode("cp1252")):
        return "cp1252"

    from charset_normalizer import from_bytes

    matches = list(from_bytes(words, cp_isolation=_CODE_PAGES))
    readings = {str(match) for match in matches if match.coherence >= 0.3}
    if len(readings) != 1 or matches[0].coherence < 0.3:
        return None
    try:
        content.decode(matches[0].encoding)
    except UnicodeDecodeError:
        return None
    return matches[0].encoding
