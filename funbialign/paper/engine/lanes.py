"""Short rows of float32 that kernels hold in the processor's vector registers.

Numba vectorises only long loops. These types become LLVM's own vectors, which it fits to any processor.
Lanes can be added, subtracted and multiplied, with each other or with a number on the right.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# Coordinates of a sketch come in groups of this many.
GROUP = 8
# Clusters per leaf of the tree: one for each bit of a mask.
LEAF = 64

FLOAT, INT = ir.FloatType(), ir.IntType(32)
# Callers do not pass the first argument, which mypy cannot know.
_intrinsic: Any = intrinsic
FAST = ("reassoc", "contract")


class Lanes(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes({count})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(FLOAT, lanes.count))


def _loader(count: int) -> Any:
    @intrinsic
    def load(typing: Any, array: Any, first: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            start = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, arguments[1:])
            return builder.load(builder.bitcast(start, ir.VectorType(FLOAT, count).as_pointer()), align=4)

        if array.dtype == types.float32 and array.layout == "C":
            return Lanes(count)(array, types.intp), generate
        return None

    return load


# The values of an array from a place on, which counts through all its axes.
load_group, load_leaf = _loader(GROUP), _loader(LEAF)


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, like: Any) -> Any:
    if isinstance(kind, Lanes):
        return value
    first = builder.insert_element(like.type(None), context.cast(builder, value, kind, types.float32), INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INT, like.type.count)(None))


def _lanewise(instruction: Callable[..., Any], result: Any = None) -> Any:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return instruction(
                builder, arguments[0], _as_lanes(context, builder, arguments[1], right, arguments[0])
            )

        return (result or left)(left, right), generate

    return apply


def _as_operator(symbol: Any, instruction: Callable[..., Any]) -> None:
    @type_callable(symbol)
    def typing(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        right = _as_lanes(context, builder, arguments[1], signature.args[1], arguments[0])
        return instruction(builder, arguments[0], right)

    for right in Lanes, types.Number:
        lower_builtin(symbol, Lanes, right)(generate)


_as_operator(operator.add, lambda builder, x, y: builder.fadd(x, y, flags=FAST))
_as_operator(operator.sub, lambda builder, x, y: builder.fsub(x, y))
_as_operator(operator.mul, lambda builder, x, y: builder.fmul(x, y, flags=FAST))
at_least = _lanewise(lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y))
at_most = _lanewise(lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), x, y))
# A bit for each of LEAF lanes: whether it is no larger than a number. NaN is larger.
mask_within = _lanewise(
    lambda builder, x, y: builder.bitcast(builder.fcmp_ordered("<=", x, y), ir.IntType(LEAF)), types.int64
)


@_intrinsic
def total(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(FLOAT, [FLOAT, arguments[0].type])
        add = cgutils.get_or_insert_function(
            builder.module, kind, f"llvm.vector.reduce.fadd.v{lanes.count}f32"
        )
        return builder.call(add, [FLOAT(-0.0), arguments[0]], fastmath=FAST)

    return types.float32(lanes), generate
