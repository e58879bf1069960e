"""What each function of `intrinsics` compiles to."""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def yield_core(_: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        name = "SwitchToThread" if sys.platform == "win32" else "sched_yield"
        prototype = ir.FunctionType(cgutils.int32_t, [])
        builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), [])
        return context.get_dummy_value()

    return types.none(), generate


@intrinsic
def select(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        choice = builder.select(*args)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    kind = types.unliteral(if_true)
    return kind(types.boolean, kind, kind), generate


@intrinsic
def pick(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        word = ir.IntType(64)
        mask = builder.sext(args[0], word)
        # The empty assembly keeps LLVM from seeing through the mask, and branching after all.
        mask = builder.asm(ir.FunctionType(word, [word]), "", "=r,0", [mask], side_effect=False)
        yes, no = (builder.bitcast(value, word) for value in args[1:])
        chosen = builder.xor(no, builder.and_(builder.xor(yes, no), mask))
        return builder.bitcast(chosen, ir.DoubleType())

    return types.float64(types.boolean, types.float64, types.float64), generate


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.fma(*args)

    return types.float64(types.float64, types.float64, types.float64), generate


@intrinsic
def shift(_: Any, values: Any, first: Any, count: Any, step: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        array = context.make_array(values)(context, builder, args[0])
        source = builder.gep(array.data, [args[1]])
        target = builder.gep(source, [args[3]])
        cgutils.raw_memmove(builder, target, source, args[2], array.itemsize)
        return context.get_dummy_value()

    return types.none(values, types.int64, types.int64, types.int64), generate


@intrinsic(prefer_literal=True)
def prefetch(_: Any, values: Any, index: Any, to_write: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(values)(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        purpose, keep_close, as_data = map(cgutils.int32_t, (int(to_write.literal_value), 3, 1))
        prototype = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        prefetch = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(prefetch, [address, purpose, keep_close, as_data])
        return context.get_dummy_value()

    return types.none(values, types.int64, to_write), generate


@intrinsic
def atomic_increment(_: Any, counters: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(counters)(context, builder, args[0]).data
        one = ir.Constant(ir.IntType(64), 1)
        return builder.atomic_rmw("add", builder.gep(data, [args[1]]), one, "acq_rel")

    return types.int64(counters, types.int64), generate


@intrinsic
def atomic_read(_: Any, counters: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(counters)(context, builder, args[0]).data
        return builder.load_atomic(builder.gep(data, [args[1]]), "acquire", 8)

    return types.int64(counters, types.int64), generate


@intrinsic
def call_address(_: Any, address: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(values)(context, builder, args[1]).data
        prototype = ir.FunctionType(ir.VoidType(), [data.type])
        builder.call(builder.inttoptr(args[0], prototype.as_pointer()), [data])
        return context.get_dummy_value()

    return types.none(types.int64, values), generate
