"""A number type for compiled code that holds one value for each of several columns.

The solver's kernels are written as scalar equations on ``Lanes``. Each operation becomes one vector instruction,
so a block of columns is solved in lockstep on any processor, without relying on a loop vectoriser.

Lanes are single precision, which doubles the speed. Its seven digits are enough because the kernels work on changes
of stress, and never subtract one large conductance from another.
"""

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

LANES = 16

Lanes: TypeAlias = Any
"""One float for each column of a block."""
Mask: TypeAlias = Any
"""One truth value for each column of a block."""

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_BITS = ir.VectorType(ir.IntType(1), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


class _MaskType(types.Type):
    def __init__(self) -> None:
        super().__init__("Mask")


class _RowType(types.Type):
    """A pointer into an array of shape (rows, fields, LANES): attributes are fields, and indexing moves by rows."""

    def __init__(self, name: str, fields: tuple[str, ...]) -> None:
        self.fields = fields
        super().__init__(f"LaneRecord[{name}]")


_lanes, _mask = _LanesType(), _MaskType()
for _kind, _stored in ((_LanesType, _FLOATS), (_MaskType, _BITS), (_RowType, _FLOATS.as_pointer())):
    extending.register_model(_kind)(
        lambda dmm, kind, stored=_stored: extending.models.PrimitiveModel(dmm, kind, stored)
    )


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if not isinstance(kind, types.Number):
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(ir.Constant(_FLOATS, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _define(function: Any, takes: tuple[Any, ...], gives: Any, emit: Callable[..., Any]) -> None:
    """Teach the compiler one operation. A plain number may stand for ``Lanes``, except in every place at once."""

    def fits(*kinds: Any) -> Any:
        agree = all(k == t or (t == _lanes and isinstance(k, types.Number)) for k, t in zip(kinds, takes, strict=True))
        ours = function is spread or not all(isinstance(k, types.Number) for k in kinds)
        return gives if agree and ours else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_as_lanes(context, builder, k, v) for k, v in zip(signature.args, values, strict=True)))

    typers = (lambda a: fits(a), lambda a, b: fits(a, b), lambda a, b, c: fits(a, b, c))
    extending.type_callable(function)(lambda _: typers[len(takes) - 1])
    forms: list[tuple[Any, ...]] = [()]
    for kind in takes:
        choices = (_LanesType, types.Number) if kind == _lanes else (_MaskType,)
        forms = [(*form, choice) for form in forms for choice in choices]
    for form in forms:
        if function is spread or set(form) != {types.Number}:
            extending.lower_builtin(function, *form)(lower)


def spread(value: float) -> Lanes:
    """The same number in every lane. Like the functions below, it exists in compiled code only."""


def where(mask: Mask, yes: Lanes, no: Lanes) -> Lanes:
    """Choose lane by lane."""


def greater(a: Lanes, b: Lanes) -> Lanes:
    """The maximum, lane by lane."""


def lesser(a: Lanes, b: Lanes) -> Lanes:
    """The minimum, lane by lane."""


def any_lane(mask: Mask) -> Any:
    """Whether the mask is true anywhere."""


def binary_exponent(a: Lanes) -> Lanes:
    """floor(log2(a)), for a positive number."""


def power_of_two(a: Lanes) -> Lanes:
    """2 to the power of a whole number between -126 and 127."""


def _all(kind: Any, value: float) -> Any:
    return ir.Constant(kind, [value] * LANES)


# Adding 2**23 leaves a whole number in a float's low bits: a conversion that every vector unit can do.
def _exponent(builder: Any, a: Any) -> Any:
    field = builder.lshr(builder.bitcast(a, _INTEGERS), _all(_INTEGERS, 23))
    shifted = builder.bitcast(builder.or_(field, _all(_INTEGERS, 150 << 23)), _FLOATS)
    return builder.fsub(shifted, _all(_FLOATS, 2.0**23 + 127))


def _power(builder: Any, a: Any) -> Any:
    shifted = builder.bitcast(builder.fadd(a, _all(_FLOATS, 2.0**23 + 127)), _INTEGERS)
    return builder.bitcast(builder.shl(shifted, _all(_INTEGERS, 23)), _FLOATS)


def _absolute(builder: Any, a: Any) -> Any:
    return builder.bitcast(builder.and_(builder.bitcast(a, _INTEGERS), _all(_INTEGERS, 2**31 - 1)), _FLOATS)


def _any(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(LANES)(0))


_ONE, _TWO = (_lanes,), (_lanes, _lanes)
for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _operator in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_operator, _TWO, _lanes, lambda b, x, y, i=_instruction: getattr(b, i)(x, y, flags=("contract",)))
for _name, _sign in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "==")):
    _define(getattr(operator, _name), _TWO, _mask, lambda b, x, y, sign=_sign: b.fcmp_ordered(sign, x, y))
_define(operator.neg, _ONE, _lanes, lambda b, x: b.fneg(x))
_define(operator.and_, (_mask, _mask), _mask, lambda b, x, y: b.and_(x, y))
_define(operator.or_, (_mask, _mask), _mask, lambda b, x, y: b.or_(x, y))
_define(operator.invert, (_mask,), _mask, lambda b, x: b.not_(x))
_define(abs, _ONE, _lanes, _absolute)
_define(spread, _ONE, _lanes, lambda b, x: x)
_define(where, (_mask, *_TWO), _lanes, lambda b, mask, x, y: b.select(mask, x, y))
_define(greater, _TWO, _lanes, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
_define(lesser, _TWO, _lanes, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_define(any_lane, (_mask,), types.boolean, _any)
_define(binary_exponent, _ONE, _lanes, _exponent)
_define(power_of_two, _ONE, _lanes, _power)


@extending.infer_getattr
class _RowFields(AttributeTemplate):
    key = _RowType

    def generic_resolve(self, row: _RowType, name: str) -> Any:  # type: ignore[override]
        return _lanes if name in row.fields else None


def _field(builder: Any, kind: _RowType, row: Any, name: str) -> Any:
    return cgutils.gep(builder, row, kind.fields.index(name))


@extending.lower_getattr_generic(_RowType)
def _load(context: Any, builder: Any, kind: _RowType, row: Any, name: str) -> Any:
    return builder.load(_field(builder, kind, row, name), align=4)


@extending.lower_setattr_generic(_RowType)
def _store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    builder.store(values[1], _field(builder, signature.args[0], values[0], name), align=4)


@extending.type_callable(operator.getitem)
def _type_move(context: Any) -> Any:
    return lambda row, index: row if isinstance(row, _RowType) and isinstance(index, types.Integer) else None


@extending.lower_builtin(operator.getitem, _RowType, types.Integer)
def _move(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    index = context.cast(builder, values[1], signature.args[1], types.int64)
    return builder.gep(values[0], [builder.mul(index, index.type(len(signature.args[0].fields)))])


class LaneRecord:
    """The base of a layout: each annotated name is a field, those of its parents first."""

    def __getitem__(self, index: int) -> Any:
        """The row so many further on."""

    @classmethod
    @cache
    def fields(cls) -> tuple[str, ...]:
        return tuple(name for parent in reversed(cls.__mro__[:-1]) for name in parent.__annotations__)

    @classmethod
    @cache
    def dtype(cls) -> np.dtype:
        """The same fields for one column, outside compiled code."""
        return np.dtype([(name, np.float64) for name in cls.fields()])

    @classmethod
    def allocate(cls, *rows: int) -> np.ndarray:
        """Zeroed storage, aligned with the cache's lines."""
        shape = (*rows, len(cls.fields()), LANES)
        raw = np.zeros(math.prod(shape) + 16, np.float32)
        skip = -raw.ctypes.data % 64 // 4
        return raw[skip : skip + raw.size - 16].reshape(shape)

    @classmethod
    def viewer(cls) -> Any:
        """A compiled function that sees storage as its first row."""
        kind = _RowType(cls.__name__, cls.fields())

        def view(typing_context: Any, array: Any) -> Any:
            def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
                data = context.make_array(array)(context, builder, values[0]).data
                return builder.bitcast(data, _FLOATS.as_pointer())

            return kind(array), emit

        return extending.intrinsic(view)
