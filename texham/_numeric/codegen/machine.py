"""Compiling a module for a processor, and calling the result."""

from __future__ import annotations

import ctypes
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import llvmlite.binding as llvm

from texham._numeric.codegen.builder import Module

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


@dataclass(frozen=True)
class Processor:
    triple: str
    name: str
    features: str

    def _has(self, feature: str) -> bool:
        return f"+{feature}" in self.features.split(",")

    @property
    def _is_arm(self) -> bool:
        return self.triple.startswith(("aarch64", "arm64"))

    @property
    def fuses(self) -> bool:
        return self._is_arm or self._has("fma")

    @property
    def register_width(self) -> int:
        """Floats in one vector register."""
        return 8 if self._has("avx512f") else 4 if self._has("avx") else 2

    @property
    def registers(self) -> int:
        return 32 if self._is_arm or self._has("avx512f") else 16


@cache
def this_processor() -> Processor:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system.
        features = ""
    return Processor(llvm.get_process_triple(), llvm.get_host_cpu_name(), features)


def _prepare(module: Module, processor: Processor) -> tuple[Any, Any]:
    target = llvm.Target.from_triple(processor.triple)
    machine = target.create_target_machine(processor.name, processor.features, opt=1, jit=True)
    # numba uses LLVM's global context, perhaps on another thread.
    parsed = llvm.parse_assembly(str(module), llvm.create_context())
    parsed.triple = processor.triple
    parsed.data_layout = str(machine.target_data)
    # The generator has done the rest of an optimiser's work; this puts variables in registers.
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.run(parsed, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return parsed, machine


def assembly(module: Module, processor: Processor) -> str:
    """The machine code as text, for any processor that LLVM knows."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    parsed, machine = _prepare(module, processor)
    return str(machine.emit_assembly(parsed))


class Library:
    """A compiled module. Its functions are valid for as long as this object lives."""

    def __init__(self, module: Module, processor: Processor) -> None:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        self._engine = llvm.create_mcjit_compiler(*_prepare(module, processor))
        self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))

    def function(self, name: str, pointers: int) -> Callable[..., None]:
        """Other threads run while it does."""
        return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * pointers)(self.address(name))


class CompiledOnce(Generic[K, T]):
    """Remembers the latest results of `build`. Threads that want the same one wait for it."""

    _KEPT = 64

    def __init__(self, build: Callable[[K], T]) -> None:
        self._build = build
        self._built: OrderedDict[K, T] = OrderedDict()
        self._lock = threading.Lock()

    def __call__(self, key: K) -> T:
        with self._lock:
            built = self._built.pop(key, None) or self._build(key)
            self._built[key] = built
            if len(self._built) > self._KEPT:
                self._built.popitem(last=False)
            return built
