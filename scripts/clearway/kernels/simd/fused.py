"""a · b + c with one rounding, on any CPU, as LLVM instructions on vectors of floats.

A CPU with no fused multiply-add must still get the same bits. The C library would work them out one
lane at a time. This does it in vectors, by the algorithm of Boldo and Melquiond.
It is exact unless a product overflows or underflows.
"""

import platform
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, codegen

_SPLITTER = 2.0**27 + 1  # Veltkamp's, which parts a double into halves whose products are exact


def _has_instruction() -> bool:
    features = numba.config.CPU_FEATURES
    features = codegen.get_host_cpu_features() if features is None else features
    return platform.machine() != "x86_64" or "+fma" in features.split(",")


def _exact_sum(build: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """The rounded sum and its error (Knuth)."""
    total = build.fadd(a, b)
    part = build.fsub(total, a)
    return total, build.fadd(build.fsub(a, build.fsub(total, part)), build.fsub(b, part))


def _halves(build: Any, x: Any) -> tuple[Any, Any]:
    scaled = build.fmul(x, x.type([_SPLITTER] * x.type.count))
    high = build.fsub(scaled, build.fsub(scaled, x))
    return high, build.fsub(x, high)


def _exact_product(build: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """The rounded product and its error (Dekker)."""
    product, first, second = build.fmul(a, b), _halves(build, a), _halves(build, b)
    largest, *others = (build.fmul(x, y) for x in first for y in second)
    error = build.fsub(largest, product)
    for term in others:
        error = build.fadd(error, term)
    return product, error


def _odd_sum(build: Any, a: Any, b: Any) -> Any:
    """If the sum is inexact, its neighbour whose last bit is 1. That survives a second rounding."""
    total, error = _exact_sum(build, a, b)
    count = total.type.count
    words = ir.VectorType(ir.IntType(64), count)
    bits = build.bitcast(total, words)
    overshot = build.lshr(build.xor(bits, build.bitcast(error, words)), words([63] * count))
    odd = build.bitcast(build.or_(build.sub(bits, overshot), words([1] * count)), total.type)
    return build.select(build.fcmp_ordered("!=", error, total.type([0.0] * count)), odd, total)


def _emulated(build: Any, a: Any, b: Any, c: Any) -> Any:
    """Compute a fused multiply-add from plain additions and multiplications."""
    if a.type.element == ir.FloatType():  # A double holds the product of two singles exactly.
        doubles = ir.VectorType(ir.DoubleType(), a.type.count)
        x, y, z = (build.fpext(value, doubles) for value in (a, b, c))
        return build.fptrunc(_odd_sum(build, build.fmul(x, y), z), a.type)
    product, low = _exact_product(build, a, b)
    total, rest = _exact_sum(build, c, product)
    return build.fadd(total, _odd_sum(build, rest, low))


def multiply_add(build: Any, a: Any, b: Any, c: Any) -> Any:
    """Compute a fused multiply-add, by the CPU's own instruction or else by a call.

    Inlining that call would be slow to compile.
    """
    shape = f"v{a.type.count}{a.type.element.intrinsic_name}"
    name = f"llvm.fma.{shape}" if _has_instruction() else f"clearway_multiply_add_{shape}"
    kind = ir.FunctionType(a.type, [a.type] * 3)
    function = cgutils.get_or_insert_function(build.module, kind, name)
    if not (_has_instruction() or function.blocks):
        function.linkage = "linkonce_odr"
        function.attributes.add("noinline")
        inner = ir.IRBuilder(function.append_basic_block())
        inner.ret(_emulated(inner, *function.args))
    return build.call(function, [a, b, c])
