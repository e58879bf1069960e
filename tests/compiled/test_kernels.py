import ctypes
import pickle
from typing import NamedTuple

import numpy as np
import pytest

from etvsched.compiled import folders, intrinsics
from etvsched.compiled.compile_mode import CompileMode, KernelUnavailable, compile_mode
from etvsched.compiled.kernels import dispatch_on_class, helper, inline, kernel
from etvsched.compiled.launch import as_plain_python, launch_compiled
from etvsched.compiled.parallel_compile import build


class Plain(NamedTuple):
    size: int


class Special(NamedTuple):
    size: int

    def weight(self, factor):
        return -self.size * factor


@dispatch_on_class
def weight(thing, factor):
    return thing.size * factor


@inline
def plus(a, b=5):
    return a + b


@helper
def twice(a):
    return plus(a, b=a)


@kernel
def inner(a):
    return np.arange(a).sum()


@kernel
def everything(thing):
    return plus(weight(thing, 3)), twice(0.25), inner(thing.size)


@kernel
def each_intrinsic(values, counters, address):
    intrinsics.shift(values, 0, 3, 1)
    intrinsics.prefetch(values, 10**9, True)
    intrinsics.call_address(address, values)
    intrinsics.yield_core()
    return (
        intrinsics.select(values[0] < 0, 1, 2),
        intrinsics.pick(values[0] > 0, 1.5, 2.5),
        intrinsics.multiply_add(0.1, 10.0, -1.0),
        intrinsics.atomic_increment(counters, 1),
        intrinsics.atomic_read(counters, 1),
    )


def test_a_kernel_calls_helpers_methods_and_other_kernels():
    assert everything(Plain(4)) == (17, 0.5, 6)
    assert everything(Special(4)) == (-7, 0.5, 6)


@pytest.mark.parametrize("run", [each_intrinsic, each_intrinsic.py_func], ids=["compiled", "plain"])
def test_the_intrinsics_mean_the_same_in_both_forms(run):
    @ctypes.CFUNCTYPE(None, ctypes.POINTER(ctypes.c_double))
    def negate_first(data):
        data[0] = -data[0]

    values, counters = np.array([1.0, 2.0, 3.0, 4.0, 5.0]), np.array([0, 7])
    address = ctypes.cast(negate_first, ctypes.c_void_p).value
    assert run(values, counters, address) == (1, 2.5, 2.0**-54, 7, 8)
    assert values.tolist() == [-1, 1, 2, 3, 5]


def test_a_kernel_is_pickled_by_its_name():
    from etvsched.swarm.pso import advance_particles

    assert pickle.loads(pickle.dumps(advance_particles)) is advance_particles


def test_a_warm_up_whose_kernel_another_process_is_compiling_is_put_off():
    done = []

    def busy_until_the_other_is_done():
        if compile_mode.get() is CompileMode.LOAD_ONLY or not done:
            raise KernelUnavailable
        done.append("first")

    build([busy_until_the_other_is_done, lambda: done.append("second")], cores=1)
    assert done == ["second", "first"]


def test_a_folder_that_cannot_be_written_is_still_read(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "image"))
    (tmp_path / "image").touch()  # a file in its place stops even root
    monkeypatch.setattr(folders, "ROOT", tmp_path / "package")
    spare = tmp_path / "package/__pycache__/etvsched-kernels"
    assert folders.writable_folder() == spare
    assert folders.readable_folders()[:2] == [tmp_path / "image/etvsched-kernels", spare]


def test_as_plain_python_no_kernel_is_compiled():
    @kernel
    def doubled(word):
        return word * np.uint64(2)

    with as_plain_python():
        assert doubled(np.uint64(2**63 + 1)) == launch_compiled(doubled, np.uint64(1)) == 2
    assert "dispatcher" not in vars(doubled)
