"""A SIMD vector type for Numba: 16 floats, words or booleans, with the usual operators.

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
Singles: TypeAlias = Any  # floats of 32 bits
ShortWords: TypeAlias = Any  # words of 32 bits
Mask: TypeAlias = Any
Stack: TypeAlias = Annotated[Array, "3D"]
WordArray: TypeAlias = NDArray[np.uint64]
SingleArray: TypeAlias = NDArray[np.float32]
_Node: TypeAlias = Any  # Numba's and LLVM's compiler objects are untyped


class _Lanes(types.Type):
    def __init__(self, dtype: _Node, element: _Node) -> None:
        self.dtype, self.llvm = dtype, ir.VectorType(element, WIDTH)
        super().__init__(name=f"{dtype}x{WIDTH}")


register_model(_Lanes)(lambda manager, lanes: models.PrimitiveModel(manager, lanes, lanes.llvm))

_FLOATS = _Lanes(types.float64, ir.DoubleType())
_WORDS = _Lanes(types.uint64, ir.IntType(64))
_SINGLES = _Lanes(types.float32, ir.FloatType())
_SHORT_WORDS = _Lanes(types.uint32, ir.IntType(32))
_MASK = _Lanes(types.boolean, ir.IntType(1))
_OF_DTYPE = {lanes.dtype: lanes for lanes in (_FLOATS, _WORDS, _SINGLES, _SHORT_WORDS, _MASK)}
_OF_THE_SAME_SIZE = {
    _FLOATS: _WORDS,
    _WORDS: _FLOATS,
    _SINGLES: _SHORT_WORDS,
    _SHORT_WORDS: _SINGLES,
}


def aligned_zeros(rows: int, columns: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A zeroed 2D array that starts on a cache line."""
    buffer = np.zeros(rows * columns + 16, dtype)
    start = -buffer.ctypes.data % 64 // buffer.itemsize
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
        full_name = f"llvm.{name}.v{WIDTH}{values[0].type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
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
        for long, short in ((_FLOATS, _SINGLES), (_WORDS, _SHORT_WORDS)):
            if long in recipes:
                recipes[short] = recipes[long]
        _define(getattr(operator, f"__{name}__"), recipes)
        _define(getattr(operator, f"__i{name}__"), recipes)
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        compare = dict.fromkeys(
            (_FLOATS, _SINGLES), lambda builder, a, b, s=symbol: builder.fcmp_ordered(s, a, b)
        )
        _define(getattr(operator, name), compare, _MASK)


def _unary(recipe: Callable[[_Node, _Node], _Node], result: _Node = None) -> _Node:
    """Make a function of one vector. It returns a `result`, or else a vector of the same kind."""

    def typer(_: _Node, x: _Node) -> _Node:
        return (result or x)(x), lambda _context, builder, _, values: recipe(builder, values[0])

    return intrinsic(typer)


def _conversion(instruction: _Node, results: dict[_Node, _Node] = _OF_THE_SAME_SIZE) -> _Node:
    """Make a function that turns each kind of vector into another."""

    def typer(_: _Node, x: _Node) -> _Node:
        result = results[x]
        return result(x), lambda _, builder, __, values: instruction(builder, *values, result.llvm)

    return intrinsic(typer)


def _any(builder: _Node, mask: _Node) -> _Node:
    bits = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


_define_operators()
sqrt = _unary(_llvm("sqrt"))
absolute = _unary(_llvm("fabs"))
nearest = _unary(_llvm("rint"))
largest = _unary(_llvm("vector.reduce.fmax", ir.DoubleType()), types.float64)
any_lane = _unary(_any, types.boolean)
invert = _unary(lambda builder, mask: builder.xor(mask, _MASK.llvm([1] * WIDTH)))
bits_of = _conversion(ir.IRBuilder.bitcast)
from_bits = _conversion(ir.IRBuilder.bitcast)
to_floats = _conversion(ir.IRBuilder.sitofp)  # which takes a word's highest bit for its sign
to_words = _conversion(ir.IRBuilder.fptosi)
to_doubles = _conversion(ir.IRBuilder.fpext, {_SINGLES: _FLOATS})
low_half = _conversion(ir.IRBuilder.trunc, {_WORDS: _SHORT_WORDS})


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
            _broadcast(context, builder, term, coefficients.dtype, x)
            for term in cgutils.unpack_tuple(builder, values[1])
        )
        for term in reversed(terms):
            total = multiply_add(builder, total, values[0], term)
        return total

    return x(x, coefficients), lower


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


def _joined(builder: _Node, parts: list[_Node]) -> _Node:
    """Put some vectors end to end."""
    while len(parts) > 1:
        order = list(range(2 * parts[0].type.count))
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [_shuffle(builder, left, right, order) for left, right in pairs]
    return parts[0]


def _transposed(builder: _Node, rows: list[_Node]) -> list[_Node]:
    """Transpose each block of four by four, in four vectors. CPUs do that in eight shuffles."""

    def mixed(first: _Node, second: _Node, places: tuple[int, ...]) -> _Node:
        order = [start + place for start in range(0, WIDTH, 4) for place in places]
        return _shuffle(builder, first, second, order)

    w = WIDTH  # at which the second vector's places begin
    columns = []
    for places in ((0, w, 1, w + 1), (2, w + 2, 3, w + 3)):
        upper, lower = mixed(rows[0], rows[1], places), mixed(rows[2], rows[3], places)
        columns += [
            mixed(upper, lower, (0, 1, w, w + 1)),
            mixed(upper, lower, (2, 3, w + 2, w + 3)),
        ]
    return columns


@intrinsic
def look_up(_: _Node, table: _Node, rows: _Node) -> _Node:
    """The columns of a contiguous four-column table at each lane's row, as four vectors.

    Whole rows are loaded and then transposed, which is quicker than four gathers.
    """
    lanes = _OF_DTYPE[table.dtype]
    result = types.UniTuple(lanes, 4)

    def lower(context: _Node, builder: _Node, _: _Node, values: _Node) -> _Node:
        data = context.make_array(table)(context, builder, values[0]).data
        row_type = ir.VectorType(lanes.llvm.element, 4)
        first_row = builder.bitcast(data, row_type.as_pointer())
        loaded = []
        for index in range(WIDTH):
            row = builder.extract_element(values[1], cgutils.int32_t(index))
            address = builder.gep(first_row, [builder.zext(row, cgutils.intp_t)])
            loaded.append(builder.load(address, align=8))
        blocks = [_joined(builder, loaded[start::4]) for start in range(4)]
        return context.make_tuple(builder, result, _transposed(builder, blocks))

    return result(table, rows), lower
