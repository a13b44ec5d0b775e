"""The result folder: front.csv, releases.npz and result.json. docs/formats.md describes them."""

import json
import os
import zipfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from nrpkit._base.files import inert, replacing
from nrpkit._model.amounts import Amounts
from nrpkit._model.result import Front, Result, amounts_of, listed_rows, opened

FORMAT = 1
FILES = ("front.csv", "releases.npz", "result.json")


def save_result(result: Result, folder: str | os.PathLike[str]) -> list[Path]:
    """Write a result into a folder and return the files. None is replaced until all are written."""
    paths = [Path(folder) / name for name in FILES]
    table, arrays, summary = paths
    # Leaving the blocks renames the files from the innermost out, so result.json comes last.
    with replacing(summary) as summary_file, replacing(arrays) as arrays_file, replacing(table) as table_file:
        _write_table(result.front, table_file)
        _write_arrays(result, arrays_file)
        summary_file.write_bytes((json.dumps(_summary(result), indent=1) + "\n").encode())
    return paths


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Read back a folder that a run or `save_result` wrote."""
    _, arrays_name, summary_name = FILES
    with opened(folder, summary_name, "result", FORMAT) as summary:
        with np.load(Path(folder) / arrays_name, allow_pickle=False) as stored:
            arrays = dict(stored)
        effort = Amounts(arrays["effort_steps"], Fraction(summary["units"]["effort"]))
        satisfaction = Amounts(arrays["satisfaction_steps"], Fraction(summary["units"]["satisfaction"]))
        return Result(
            front=Front(tuple(arrays["ids"].tolist()), effort, satisfaction, arrays["selected"], arrays["proven"]),
            instance_name=summary["instance"]["name"],
            instance_hash=summary["instance"]["hash"],
            effort_limit=float(summary["effort_limit"]),
            curve=tuple(arrays["curve"].tolist()),
            reference=arrays.get("reference"),
            curve_evaluations=tuple(arrays["curve_evaluations"].tolist()) if "curve_evaluations" in arrays else (),
            plugins=summary.get("plugins", {}),
            notes=tuple(summary["notes"]),
            warnings=tuple(summary.get("warnings", ())),
            **{key: summary[key] for key in ("status", "metrics", "solver", "seed", "config", "version")},
        )


def _write_table(front: Front, path: Path) -> None:
    # Rows are joined by hand: the csv module would inspect each character of two million ids.
    ids = np.array([inert(id_).replace('"', '""') for id_ in front.ids], dtype=object)
    quote = '"' if set("".join(front.ids)) & set(',"\r\n') else ""
    efforts, satisfactions = amounts_of(front)
    listed = listed_rows(front).tolist()
    rows = zip(front.packed, efforts.texts(), satisfactions.texts(), front.sizes.tolist(), listed, strict=True)

    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("effort,satisfaction,size,requirements\n")
        for packed, effort, satisfaction, size, is_listed in rows:
            requirements = ""
            if is_listed and size:
                selected = np.unpackbits(packed, count=len(ids)).view(bool)
                requirements = quote + ";".join(ids[selected].tolist()) + quote
            file.write(f"{effort},{satisfaction},{size},{requirements}\n")


def _write_arrays(result: Result, path: Path) -> None:
    front = result.front
    effort, satisfaction = amounts_of(front)
    arrays: dict[str, np.ndarray | None] = {
        "ids": np.array(front.ids),
        "selected": front.packed,
        "proven": front.proven,
        "effort_steps": effort.steps,
        "satisfaction_steps": satisfaction.steps,
        "curve": np.array(result.curve, dtype=float),
        "curve_evaluations": np.array(result.curve_evaluations, np.int64),
        "reference": result.reference,
    }
    # As numpy.savez_compressed, at the fastest level.
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            if array is not None:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


def _summary(result: Result) -> dict[str, Any]:
    effort, satisfaction = amounts_of(result.front)
    return {
        "format": FORMAT,
        "version": result.version,
        "instance": {"name": result.instance_name, "hash": result.instance_hash},
        "effort_limit": int(result.effort_limit) if result.effort_limit.is_integer() else result.effort_limit,
        "solver": result.solver,
        "seed": result.seed,
        "status": result.status,
        "config": result.config,
        "metrics": result.metrics,
        "units": {"effort": str(effort.unit), "satisfaction": str(satisfaction.unit)},
        "plugins": result.plugins,
        "notes": result.notes,
        "warnings": result.warnings,
    }
