"""A SIMD vector type for Numba: 16 doubles, 64-bit words or booleans, with the usual operators.

Numba's loop vectoriser gives up on table look-ups and on short loops. With this type a kernel
reads like scalar code and is always vectorised: LLVM splits each operation to fit the
registers of the CPU at hand. A plain number beside a vector is broadcast. No physics is here.
"""

import operator
from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from clearway.arrays import Array
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.fused import multiply_add

Floats: TypeAlias = Any
Words: TypeAlias = Any
Mask: TypeAlias = Any
Stack: TypeAlias = Annotated[Array, "3D"]
WordArray: TypeAlias = NDArray[np.uint64]
_Node: TypeAlias = Any  # Numba's and LLVM's compiler objects are untyped


class _Lanes(types.Type):
    def __init__(self, dtype: _Node, element: _Node) -> None:
        self.dtype, self.llvm = dtype, ir.VectorType(element, WIDTH)
        super().__init__(name=f"{dtype}x{WIDTH}")


register_model(_Lanes)(lambda manager, lanes: models.PrimitiveModel(manager, lanes, lanes.llvm))

_FLOATS = _Lanes(types.float64, ir.DoubleType())
_WORDS = _Lanes(types.uint64, ir.IntType(64))
_MASK = _Lanes(types.boolean, ir.IntType(1))
_OF_DTYPE = {lanes.dtype: lanes for lanes in (_FLOATS, _WORDS, _MASK)}


def aligned_zeros(rows: int, columns: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A zeroed 2D array of 8-byte items that starts on a cache line."""
    buffer = np.zeros(rows * columns + 8, dtype)
    start = -buffer.ctypes.data % 64 // 8
    return buffer[start : start + rows * columns].reshape(rows, columns)


def _common(*operands: _Node) -> _Node:
    return next((operand for operand in operands if isinstance(operand, _Lanes)), None)


def _shuffle(builder: _Node, left: _Node, right: _Node, order: list[int]) -> _Node:
    return builder.shuffle_vector(left, right, ir.VectorType(cgutils.int32_t, len(order))(order))


def _broadcast(context: _Node, builder: _Node, value: _Node, kind: _Node, lanes: _Node) -> _Node:
    if isinstance(kind, _Lanes):
        return value
    scalar = context.cast(builder, value, kind, lanes.dtype)
    vector = builder.insert_element(lanes.llvm(ir.Undefined), scalar, cgutils.int32_t(0))
    return _shuffle(builder, vector, vector, [0] * WIDTH)


def _llvm(name: str, result: _Node = None) -> Callable[..., _Node]:
    def call(builder: _Node, *values: _Node) -> _Node:
        kind = ir.FunctionType(result or values[0].type, [value.type for value in values])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, values)

    return call


def _define(function: _Node, recipes: dict[_Node, _Node], result: _Node = None) -> None:
    """Teach Numba a binary `function`. `recipes` builds it for each kind of vector."""

    def typer(left: _Node, right: _Node) -> _Node:
        lanes = _common(left, right)
        return (result or lanes) if lanes in recipes else None

    def lower(context: _Node, builder: _Node, signature: _Node, values: _Node) -> _Node:
        lanes = _common(*signature.args)
        pairs = zip(values, signature.args, strict=True)
        vectors = [_broadcast(context, builder, value, kind, lanes) for value, kind in pairs]
        return recipes[lanes](builder, *vectors)

    type_callable(function)(lambda _: typer)
    for operands in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        lower_builtin(function, *operands)(lower)


def _define_operators() -> None:
    build = ir.IRBuilder
    arithmetic = {
        "add": {_FLOATS: build.fadd, _WORDS: build.add},
        "sub": {_FLOATS: build.fsub, _WORDS: build.sub},
        "mul": {_FLOATS: build.fmul, _WORDS: build.mul},
        "truediv": {_FLOATS: build.fdiv},
        "and": {_MASK: build.and_, _WORDS: build.and_},
        "or": {_MASK: build.or_, _WORDS: build.or_},
        "xor": {_MASK: build.xor, _WORDS: build.xor},
        "lshift": {_WORDS: build.shl},
        "rshift": {_WORDS: build.lshr},
    }
    for name, recipes in arithmetic.items():
        _define(getattr(operator, f"__{name}__"), recipes)
        _define(getattr(operator, f"__i{name}__"), recipes)
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        compare = {_FLOATS: lambda builder, a, b, s=symbol: builder.fcmp_ordered(s, a, b)}
        _define(getattr(operator, name), compare, _MASK)


def _unary(result: _Node, recipe: Callable[[_Node, _Node], _Node]) -> _Node:
    def typer(_: _Node, x: _Node) -> _Node:
        return result(x), lambda _context, builder, _signature, values: recipe(builder, values[0])

    return intrinsic(typer)


def _any(builder: _Node, mask: _Node) -> _Node:
    bits = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


_define_operators()
sqrt = _unary(_FLOATS, _llvm("sqrt"))
absolute = _unary(_FLOATS, _llvm("fabs"))
nearest = _unary(_FLOATS, _llvm("rint"))
largest = _unary(types.float64, _llvm("vector.reduce.fmax", ir.DoubleType()))
any_lane = _unary(types.boolean, _any)
invert = _unary(_MASK, lambda builder, mask: builder.xor(mask, _MASK.llvm([1] * WIDTH)))
bits_of = _unary(_WORDS, lambda builder, x: builder.bitcast(x, _WORDS.llvm))
from_bits = _unary(_FLOATS, lambda builder, x: builder.bitcast(x, _FLOATS.llvm))
to_floats = _unary(_FLOATS, lambda builder, x: builder.sitofp(x, _FLOATS.llvm))
to_words = _unary(_WORDS, lambda builder, x: builder.fptosi(x, _WORDS.llvm))


@intrinsic
def full(_: _Node, value: _Node) -> _Node:
    """A vector with `value` in every lane."""
    lanes = _OF_DTYPE.get(types.unliteral(value), _WORDS)
    return lanes(value), lambda context, builder, _, x: _broadcast(
        context, builder, x[0], value, lanes
    )


@intrinsic
def lane_numbers(_: _Node) -> _Node:
    """The words 0, 1, …, WIDTH - 1."""
    return _WORDS(), lambda *_: _WORDS.llvm(list(range(WIDTH)))


@intrinsic
def lane(_: _Node, vector: _Node, index: _Node) -> _Node:
    """One element of a vector."""
    return vector.dtype(vector, index), lambda _, builder, __, x: builder.extract_element(*x)


@intrinsic
def where(_: _Node, mask: _Node, yes: _Node, no: _Node) -> _Node:
    """`yes` in the lanes of `mask` and `no` in the others."""
    lanes = _common(yes, no)

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> _Node:
        first = _broadcast(context, builder, values[1], yes, lanes)
        return builder.select(values[0], first, _broadcast(context, builder, values[2], no, lanes))

    return lanes(mask, yes, no), lower


@intrinsic
def polynomial(_: _Node, x: _Node, coefficients: _Node) -> _Node:
    """Σ coefficients[k] x^k by Horner's rule, for a tuple of numbers or of vectors."""

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> _Node:
        *terms, total = (
            _broadcast(context, builder, term, coefficients.dtype, _FLOATS)
            for term in cgutils.unpack_tuple(builder, values[1])
        )
        for term in reversed(terms):
            total = multiply_add(builder, total, values[0], term)
        return total

    return _FLOATS(x, coefficients), lower


def _address(context: _Node, builder: _Node, kind: _Node, place: _Node, vector: _Node) -> _Node:
    array, *index = place
    view = context.make_array(kind)(context, builder, array)
    pointer = cgutils.get_item_pointer(context, builder, kind, view, index)
    return builder.bitcast(pointer, vector.as_pointer())


@intrinsic
def load(_: _Node, array: _Node, row: _Node, column: _Node) -> _Node:
    """array[row, column : column + WIDTH], with no bounds check."""
    lanes = _OF_DTYPE[array.dtype]

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> _Node:
        return builder.load(_address(context, builder, array, values, lanes.llvm), align=8)

    return lanes(array, types.intp, types.intp), lower


@intrinsic
def store(_: _Node, array: _Node, row: _Node, column: _Node, vector: _Node) -> _Node:
    """array[row, column : column + WIDTH] = vector, with no bounds check."""

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> None:
        address = _address(context, builder, array, values[:3], vector.llvm)
        builder.store(values[3], address, align=8)

    return types.void(array, types.intp, types.intp, vector), lower


@intrinsic
def look_up(_: _Node, table: _Node, rows: _Node) -> _Node:
    """The columns of a four-column table at each lane's row, as four vectors.

    Whole rows are loaded and then transposed, which is quicker than four gathers.
    """
    result = types.UniTuple(_FLOATS, 4)

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> _Node:
        row_type, parts = ir.VectorType(ir.DoubleType(), 4), []
        for index in range(WIDTH):
            row = builder.extract_element(values[1], cgutils.int32_t(index))
            address = _address(context, builder, table, (values[0], row, row.type(0)), row_type)
            parts.append(builder.load(address, align=8))
        while len(parts) > 2:
            joined = list(range(2 * parts[0].type.count))
            pairs = zip(parts[::2], parts[1::2], strict=True)
            parts = [_shuffle(builder, left, right, joined) for left, right in pairs]
        columns = [
            _shuffle(builder, parts[0], parts[1], [*range(k, 4 * WIDTH, 4)]) for k in range(4)
        ]
        return context.make_tuple(builder, result, columns)

    return result(table, rows), lower
