"""Reading and writing files safely."""

import csv
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from nrpkit._base.errors import NrpkitError, nearest
from nrpkit._base.limits import LIMITS, at_most

# The folder in which the command was given. It is set while Hydra runs a job in another working directory.
START: ContextVar[Path] = ContextVar("start", default=Path())


def shipped(name: str) -> Path:
    """Return the folder `conf` or `data`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def bundled(name: str) -> Path:
    """Return the file of a bundled instance, such as "example"."""
    return shipped("data") / f"{name}.csv"


def located(path: str | os.PathLike[str]) -> Path:
    """Return where a path that the user gave points, also if the job runs in its output folder (hydra.job.chdir)."""
    return START.get() / Path(path).expanduser()


def read_bytes(path: Path) -> bytes:
    """Read a user's file whole."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            at_most(size, LIMITS.file_bytes, f"bytes in {path.name}")
            # A pipe reports no size, so the read is bounded too.
            content = file.read((size or LIMITS.file_bytes) + 1)
    except FileNotFoundError:
        siblings = [str(other) for other in path.parent.glob("*")]
        raise NrpkitError(f"There is no file {path}.{nearest(str(path), siblings)}") from None
    except OSError as error:
        raise NrpkitError(f"Cannot read {path}: {error.strerror}.") from None
    at_most(len(content), LIMITS.file_bytes, f"bytes in {path.name}")
    return content


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path that takes the place of `path` once the block has written it whole."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            # Otherwise a power cut could leave the new name on a file that is still empty.
            with partial.open("r+b") as written:
                os.fsync(written.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise NrpkitError(
            f"Cannot write {path}: {error.strerror or error}.\n"
            "Make room there, or choose another folder with hydra.run.dir=FOLDER."
        ) from None


def write_text(path: Path, content: str) -> Path:
    """Write a UTF-8 file atomically."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode())
    return path


def inert(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if is_formula else cell


def csv_rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    """Split text into rows of cells, however long a cell is. `strict` raises csv.Error on a stray quote."""
    csv.field_size_limit(max(csv.field_size_limit(), LIMITS.file_bytes))
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=strict)
