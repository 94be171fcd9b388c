"""The three ways a function here is compiled.

Kernels allocate nothing, so Numba's reference counting is off. Fast-math is off too, so
the compiler fuses and reorders nothing, and every CPU gives the same bits.
"""

import inspect
import pickle
import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import codegen, compiler
from numba.extending import register_jitable

from clearway.arrays import Array
from clearway.errors import ClearwayError
from clearway.kernels import cache
from clearway.kernels.simd.lanes import SingleArray, Stack, WordArray
from clearway.theory import series, special

if numba.config.DISABLE_JIT:
    raise ClearwayError("clearway's kernels run only when compiled: unset NUMBA_DISABLE_JIT")

for _module in (series, special):  # plain Python, which kernels may call too
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            register_jitable(forceinline=True, error_model="numpy")(_function)

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_MEMBERS = {
    int: "i8",
    float: "f8",
    Array: "f8[:, ::1]",
    Stack: "f8[:, :, ::1]",
    WordArray: "u8[:, ::1]",
    SingleArray: "f4[:, ::1]",
}
_ARGUMENTS: dict[Callable[..., Any], tuple[Any, ...]] = {}  # of each kernel, as they were declared
_WITH_OPTIONS: dict[Callable[..., Any], Any] = {}
_ONE_AT_A_TIME = threading.Lock()


class _Unlinked(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A helper's code, left as LLVM's intermediate form for the kernel that calls it.

    Numba would optimise each helper and turn it into machine code, and do both again in every
    caller, which doubles the time to compile. It has no option for this, so pyproject.toml
    limits its version to those with which this was tested.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Numba asks only to store a pointer in the machine code, of which there is none."""
        return SimpleNamespace(set_env=lambda *_: None)


class _HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unlinked(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


_FOR_HELPERS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(**_FOR_HELPERS)(function))


def inline(function: Function) -> Function:
    """Compile a helper into each of its callers, so that its vectors stay in registers."""
    return cast(Function, numba.njit(forceinline=True, **_FOR_HELPERS)(function))


def _type_of(argument: Any, has_options: bool) -> Any:
    if argument == int | None:
        return numba.int64 if has_options else numba.types.none
    if isinstance(argument, str):
        return numba.core.sigutils.normalize_signature(f"({argument},)")[0][0]
    kinds = argument.__annotations__.values()
    members = [_type_of(_MEMBERS.get(kind, kind), has_options) for kind in kinds]
    return numba.types.BaseTuple.from_types(members, argument)


def _compiled(function: Callable[..., Any], has_options: bool) -> Any:
    signature = tuple(_type_of(argument, has_options) for argument in _ARGUMENTS[function])
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache.folder())
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    with cache.first_use(function.__module__ + ".with_options" * has_options):
        try:
            dispatcher.compile(signature)
        except (EOFError, pickle.UnpicklingError):
            dispatcher.recompile()  # discards cache files that a power cut left short
            dispatcher.compile(signature)
        except OSError:
            if not dispatcher.signatures:  # If it is compiled, only the cache was full.
                raise
    dispatcher.disable_compile()
    return dispatcher


def kernel(*arguments: Any) -> Callable[[Function], Function]:
    """Compile an entry point now, or load it from the cache. It runs without the GIL.

    An argument's type is in Numba's notation, or is a NamedTuple of numbers and arrays. A member
    that is `int | None` is an option. It is None here, so Numba leaves out the code that needs it.
    """

    def build(function: Function) -> Function:
        _ARGUMENTS[function] = arguments
        return cast(Function, _compiled(function, has_options=False))

    return build


def with_options(plain: Function) -> Function:
    """Return a kernel as it is compiled for options that are not None."""
    with _ONE_AT_A_TIME:
        if plain not in _WITH_OPTIONS:
            _WITH_OPTIONS[plain] = _compiled(cast(Any, plain).py_func, has_options=True)
    return cast(Function, _WITH_OPTIONS[plain])
