"""Compiling with numba, and keeping the result in the user's cache folder.

Left alone, numba would keep it beside the source. It loads such files with pickle, so they
belong where only the user writes.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

from texham import _limits
from texham._numeric import stepping

F = TypeVar("F", bound=Callable[..., Any])

# Nothing is allocated, so reference counts (`_nrt`) would only cost time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """For a function that only compiled code calls."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _typed_call(_context: Any, function: Any, point: Any, constants: Any, output: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        floats = ir.DoubleType().as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [floats] * 3).as_pointer()
        first, third = (
            context.make_array(signature.args[at])(context, builder, arguments[at]).data
            for at in (1, 3)
        )
        second = builder.inttoptr(arguments[2], floats)
        builder.call(builder.inttoptr(arguments[0], kind), [first, second, third])

    return numba.void(function, point, constants, output), generate


call: Callable[[int, Any, int, Any], None] = intrinsic(_typed_call)
"""Call a generated function by its address. Unlike a ctypes pointer, that can be cached."""


def entry_point(function: F, *example: object) -> F:
    """Compile for arguments like these, or load that from the cache. It releases the GIL."""
    signature = tuple(map(numba.typeof, example))
    folder = _writable_cache_folder()
    if folder is not None:
        try:
            return _compile(function, signature, folder)
        except Exception:  # A damaged pickle may raise anything. A real fault recurs below.
            shutil.rmtree(folder, ignore_errors=True)
    return _compile(function, signature, None)


def _compile(function: F, signature: tuple[Any, ...], folder: Path | None) -> F:
    # numba reads this setting when it decorates, so other users of numba keep their own.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        dispatcher = numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before
    dispatcher.compile(signature)
    return cast(F, dispatcher)


def _writable_cache_folder() -> Path | None:
    try:
        root = _user_cache()
        if not root.is_absolute():
            return None
        folder = root / "texham" / f"fixed-step-{_fingerprint()}"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # No home, or a read-only one.
        return None
    return folder


def _user_cache() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if chosen.is_absolute():
        return chosen
    usual = {"darwin": "Library/Caches", "win32": "AppData/Local"}.get(sys.platform, ".cache")
    return Path.home() / usual


def _fingerprint() -> str:
    """numba watches only the file of the outermost function."""
    sources = [*sorted(Path(__file__).parent.glob("*.py")), Path(stepping.__file__)]
    digest = hashlib.sha256(str(_limits.DEGREES_OF_FREEDOM).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
