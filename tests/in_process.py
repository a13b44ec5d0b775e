"""The real command line, run inside the test's own process, which has made its imports already."""

import gc
import io
import logging
import os
import sys
import threading
import warnings
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr, redirect_stdout
from unittest.mock import patch

import pytest
from hydra.core.singleton import Singleton

from nrpkit._cli import engine, main

# What a new interpreter hides.
UNSHOWN = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)


def invoke(folder, *arguments, status=0, env=None):
    """Run the command line in a folder, and return all that it printed, as `support.run` does with a process."""
    stdout = io.StringIO()
    stderr = io.StringIO()
    # On one core a command forks no helper, which would import MLflow anew each time.
    env = {"OMP_NUM_THREADS": "1"} | (env or {})
    with (
        chdir(folder),
        patch.dict(os.environ, env),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        _as_a_new_interpreter(),
        _hydra_restored(),
        pytest.raises(SystemExit) as ending,
    ):
        main([str(argument) for argument in arguments])
    output = stdout.getvalue() + stderr.getvalue()
    assert ending.value.code == status, output
    assert "Traceback" not in output, output
    return output


@contextmanager
def _as_a_new_interpreter():
    """Put aside pytest's ways with warnings, logs and threads, and undo what a command sets for its whole process."""
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.resetwarnings()
        for category in UNSHOWN:
            warnings.simplefilter("ignore", category)
        stack.enter_context(patch.object(logging.root, "handlers", []))
        stack.callback(logging.root.setLevel, logging.root.level)
        stack.enter_context(patch.object(threading, "excepthook", threading.__excepthook__))
        # A command leaves by this door while a thread of nrpkit's is alive, such as one of a served page.
        stack.enter_context(patch.object(os, "_exit", sys.exit))
        stack.callback(gc.set_threshold, *gc.get_threshold())
        stack.callback(gc.unfreeze)
        yield


@contextmanager
def _hydra_restored():
    """Forget the command's config, and what a sweep has composed for its folder."""
    loader = engine.ConfigLoaderImpl
    with (
        patch.dict(Singleton._instances),
        patch.dict(engine._composed),
        patch.object(loader, "load_sweep_config", loader.load_sweep_config),
    ):
        yield
