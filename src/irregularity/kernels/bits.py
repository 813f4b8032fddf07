"""Bit operations and SIMD primitives that numba does not provide.

The intrinsics emit portable LLVM IR, from which LLVM selects each processor's vector instructions.
They do not check array bounds.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray

from irregularity.kernels.jit import njit_internal

intrinsic: Any = extending.intrinsic  # numba's type hint has an argument that callers omit

CACHE_LINE = 64  # bytes
WORD = 64
ROW_WORDS = 16  # words in a bitset; with 32, the tables for m = 2 would exceed a 1 MB cache
LANE_BITS = 4
LANES = 1 << LANE_BITS  # 32-bit integers in a vector
NONE = np.uint64(0)
ONE = np.uint64(1)
ALL = ~NONE

_DOUBLES = ir.VectorType(ir.DoubleType(), WORD)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_ROW = ir.VectorType(ir.IntType(WORD), ROW_WORDS)


def aligned_empty(count: int, dtype: type) -> NDArray:
    """Return an uninitialised array that begins at a cache line, so its vectors span few lines."""
    size = count * np.dtype(dtype).itemsize
    buffer = np.empty(size + CACHE_LINE, np.uint8)
    skip = -buffer.__array_interface__["data"][0] % CACHE_LINE
    return buffer[skip : skip + size].view(dtype)


def _call_llvm(builder: Any, name: str, returns: Any, argument: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [argument])


@intrinsic
def popcount(_typing: Any, word: Any) -> Any:
    """Count the set bits of a uint64."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def _broadcast(builder: Any, value: Any, count: int = WORD) -> Any:
    """Emit a vector of ``count`` copies of a value."""
    blank = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    lanes = ir.Constant(ir.VectorType(ir.IntType(32), count), None)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, lanes)


@intrinsic
def compare_word(
    _typing: Any, centre: Any, series: Any, start: Any, radii: Any, out: Any, column: Any
) -> Any:
    """Set bit b of ``out[r, column]`` to ``abs(series[start + b] - centre) <= radii[r]``.

    The 64 distances are computed once, and reused for every radius. The arrays must be contiguous.
    """
    if not series.layout == radii.layout == out.layout == "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        samples, limits, words = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (1, 3, 4)
        )
        address = builder.gep(samples.data, [arguments[2]])
        vector = builder.load(builder.bitcast(address, _DOUBLES.as_pointer()), align=8)
        differences = builder.fsub(vector, _broadcast(builder, arguments[0]))
        distances = _call_llvm(builder, f"llvm.fabs.v{WORD}f64", _DOUBLES, differences)
        row_length = builder.extract_value(words.shape, 1)
        with cgutils.for_range(builder, limits.nitems) as loop:
            radius = builder.load(builder.gep(limits.data, [loop.index]))
            close = builder.fcmp_ordered("<=", distances, _broadcast(builder, radius))
            offset = builder.add(builder.mul(loop.index, row_length), arguments[5])
            builder.store(
                builder.bitcast(close, ir.IntType(WORD)), builder.gep(words.data, [offset])
            )
        return context.get_dummy_value()

    return types.void(types.float64, series, types.intp, radii, out, types.intp), generate


@intrinsic
def intersect(_typing: Any, rows: Any, out: Any, candidates: Any, low: Any, high: Any) -> Any:
    """Set ``rows[out] = rows[candidates] & (rows[low] ^ rows[high])``, and count its set bits.

    ``rows`` must be contiguous, with ROW_WORDS columns. This is an intrinsic because the compiler
    unrolls the equivalent loop into slower scalar code.
    """
    if rows.layout != "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table = context.make_array(signature.args[0])(context, builder, arguments[0])
        origin = builder.bitcast(table.data, _ROW.as_pointer())
        target, *sources = (builder.gep(origin, [row]) for row in arguments[1:])
        candidate_bits, low_bits, high_bits = (builder.load(source, align=8) for source in sources)
        result = builder.and_(candidate_bits, builder.xor(low_bits, high_bits))
        builder.store(result, target, align=8)
        counts = _call_llvm(builder, f"llvm.ctpop.v{ROW_WORDS}i64", _ROW, result)
        return _call_llvm(builder, f"llvm.vector.reduce.add.v{ROW_WORDS}i64", _ROW.element, counts)

    return types.int64(rows, types.intp, types.intp, types.intp, types.intp), generate


def _lanes_at(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    """Emit a pointer to the vector that begins at an index of an int32 array."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _INTEGERS.as_pointer())


@intrinsic
def add_to_later_lanes(_typing: Any, values: Any, index: Any, amount: Any) -> Any:
    """Add ``amount`` to ``values[index + 1 : stop]``, where stop is the next multiple of LANES.

    ``values`` must be a contiguous int32 array, whose length is a multiple of LANES.
    """
    if values.layout != "C" or values.dtype != types.int32:
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, position, addend = arguments
        lane = builder.and_(position, position.type(LANES - 1))
        address = _lanes_at(context, builder, signature.args[0], array, builder.sub(position, lane))
        lanes = _broadcast(builder, builder.trunc(lane, _INTEGERS.element), LANES)
        is_later = builder.icmp_signed(">", _INTEGERS(list(range(LANES))), lanes)
        addends = builder.select(is_later, _broadcast(builder, addend, LANES), _INTEGERS(None))
        builder.store(builder.add(builder.load(address, align=4), addends), address, align=4)
        return context.get_dummy_value()

    return types.void(values, types.uintp, types.int32), generate


@intrinsic
def lanes_between(_typing: Any, values: Any, start: Any, low: Any, high: Any) -> Any:
    """Return the word in which bit b, for b below LANES, is ``low <= values[start + b] < high``.

    ``values`` must be a contiguous int32 array, and ``low`` must not be above ``high``.
    """
    if values.layout != "C" or values.dtype != types.int32:
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, lower, upper = arguments
        vector = builder.load(_lanes_at(context, builder, signature.args[0], array, first), align=4)
        offsets = builder.sub(vector, _broadcast(builder, lower, LANES))
        widths = _broadcast(builder, builder.sub(upper, lower), LANES)
        is_inside = builder.icmp_unsigned("<", offsets, widths)  # a negative offset wraps around
        return builder.zext(builder.bitcast(is_inside, ir.IntType(LANES)), ir.IntType(WORD))

    return types.uint64(values, types.intp, types.int32, types.int32), generate


@njit_internal
def bits_below(position: Any) -> np.uint64:
    """Return the word in which bits 0 to ``position % 64 - 1`` are set."""
    return (ONE << (np.uint64(position) & np.uint64(WORD - 1))) - ONE


@njit_internal
def word_of(position: Any) -> np.uint64:
    """Return ``position // 64`` as unsigned, so that indexing skips the test for negatives."""
    return np.uint64(position) >> np.uint64(6)


@njit_internal
def zero() -> int:
    """Return 0 as an int64. A literal 0 would make numba compile the callee again for it."""
    return np.int64(0)  # type: ignore[return-value]
