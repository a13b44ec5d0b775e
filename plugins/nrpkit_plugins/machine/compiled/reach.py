"""Which of a package's modules a module takes its functions and record types from."""

import sys
import zlib
from functools import cache
from pathlib import Path
from types import ModuleType


def reached(module: str) -> list[str]:
    """List a module and all those of its package that it uses, directly or not."""
    packages = {module.partition(".")[0], __name__.partition(".")[0]}
    found = [module]
    for name in found:
        for value in list(vars(sys.modules[name]).values()):
            origin = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
            if origin in sys.modules and origin not in found and origin.partition(".")[0] in packages:
                found.append(origin)
    return found


@cache
def fingerprint(module: str) -> int:
    """Return a checksum of the source that a module's machine code is made from."""
    files = {Path(sys.modules[name].__file__ or "") for name in reached(module)}
    files.add(Path(__file__).with_name("building.py"))
    return zlib.crc32(b"".join(file.read_bytes() for file in sorted(files) if file.is_file()))
