"""numba's compiler pipeline, cut down so that it does no work twice.

Left to itself, numba compiles a helper anew for each kind of caller, optimises it anew within each
caller up to the kernel, and makes machine code of it that is never run.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen, compiler, types
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.targetconfig import ConfigStack
from numba.core.typed_passes import NopythonRewrites
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.core.untyped_passes import InlineClosureLikes

from etvsched.compiled import machine_code
from etvsched.compiled.registry import Role

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
KERNEL_OPTIONS = {**_OPTIONS, "nogil": True}
# Without numba's runtime (_nrt) arrays carry no reference count, whose atomic updates would cost
# more than a whole move. Such code cannot allocate or assign one slice to another.
_HELPER_OPTIONS = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True}
# They serve array expressions and comprehensions, which allocate.
_PASSES_THAT_HELPERS_SKIP = NopythonRewrites, InlineClosureLikes


class _Flags(compiler.Flags):
    """numba looks up every operator by these, and would list all their defaults each time."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags) and self._values == other._values


class _KernelLibrary(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Shrink new code before it is copied into its callers. The kernel's passes do the rest."""
        module.data_layout = self.codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        # Variables become registers. Simplifying any further here keeps loops from vectorising.
        passes.add_sroa_pass()
        passes.run(module, self.codegen._pass_builder())


class _NonAllocatingLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        """Without numba's first round of passes, which serves to remove reference counts."""
        passes, builder = self.codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _HelperLibrary(_KernelLibrary):
    """Code that only ever runs as a part of its callers."""

    def _optimize_final_module(self) -> None:
        """It is optimised once, within the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Pipeline(compiler.Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.flags = _Flags(self.state.flags)


class KernelPipeline(_Pipeline):
    def define_pipelines(self) -> Any:
        library = _KernelLibrary if self.state.flags.nrt else _NonAllocatingLibrary
        self.state.library = library(*_library_arguments(self.state))
        self.state.library.enable_object_caching()
        return super().define_pipelines()


class _HelperPipeline(_Pipeline):
    def define_pipelines(self) -> Any:
        self.state.library = _HelperLibrary(*_library_arguments(self.state))
        self.state.flags.no_compile = True
        # numba's own small functions, such as min, are compiled once for each setting of this.
        ConfigStack().top().forceinline = True
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [p for p in pipeline.passes if p[0] not in _PASSES_THAT_HELPERS_SKIP]
        pipeline.finalize()
        return [pipeline]


def _library_arguments(state: Any) -> tuple[Any, str]:
    return state.targetctx.codegen(), state.func_id.func_qualname


def declare(function: Callable[..., Any], role: Role) -> None:
    """Register the function with numba, so that compiled code can call it."""
    if role == "intrinsic":
        meaning = getattr(machine_code, function.__name__)
        infer_global(function, cpu_target.typing_context.resolve_value_type(meaning))
        return
    descriptors = {}

    class Calls(AbstractTemplate):
        key = function

        def generic(self, args: Any, keywords: Any) -> Any:
            chosen = function
            if role == "dispatch_on_class":
                chosen = getattr(args[0].instance_class, function.__name__, function)
            helper = _helper_compiler(chosen, inline=role != "helper")
            parameters, args = helper.fold_argument_types(args, keywords)
            result = _compiled(helper, args)
            descriptors[args] = result.fndesc
            return result.signature.replace(pysig=parameters)

        def get_impl_key(self, signature: Any) -> Any:
            return descriptors[signature.args]

    infer_global(function, types.Function(Calls))


@cache
def _helper_compiler(function: Callable[..., Any], inline: bool) -> Any:
    options = {**_HELPER_OPTIONS, "forceinline": inline}
    return CPUDispatcher(function, targetoptions=options, pipeline_class=_HelperPipeline)._compiler


@cache
def _compiled(helper: Any, args: Any) -> Any:
    result = helper.compile(args, None)
    result.target_context.insert_user_function(result.fndesc, result.fndesc, [result.library])
    return result
