"""A shell script for a tracker's own command-line tool. Users' text enters it only as quoted words."""

import re
import shlex
from collections.abc import Sequence

from nrpkit.plugin import Change, Update
from nrpkit.toolkit import shortened

_HEAD = """\
#!/bin/sh
# Written by nrpkit. Read it, sign in with "{tool} auth login", and run it with sh.
# It goes on after a failure, and may be run again.
failed=0
try() {{ "$@" || {{ failed=1; printf 'Failed: %s\\n' "$*" >&2; }}; }}
"""


def unfit(change: Change) -> str:
    """Say why a change can be no command's arguments, if so."""
    return "their sprint's name has a control character" if re.search(r"[\0-\x1f\x7f]", change.to) else ""


def scripted(
    file: str,
    tool: str,
    commands: Sequence[Sequence[str]],
    by_hand: dict[str, list[Change]],
    new: Sequence[str],
    functions: str = "",
) -> Update:
    told = [f"Must exist first: {name}" for name in new]
    told += [f"Move by hand: {change}" for changes in by_hand.values() for change in changes]
    lines = [_HEAD.format(tool=tool) + functions]
    lines += [f"printf '%s\\n' {shlex.quote(''.join(filter(str.isprintable, shortened(text, 500))))}" for text in told]
    lines += [f"try {shlex.join(command)}" for command in commands]
    steps = [f"Read {file}, and run it: sh {file}. It needs {tool}, signed in."] if commands else []
    return Update({file: "\n".join([*lines, 'exit "$failed"\n'])}, steps, by_hand)
