"""A way to divide a kernel into named steps that costs no speed."""

from typing import cast

from numba.extending import register_jitable

from gerry.search.compiling import Function


def inline_kernel(function: Function) -> Function:
    """A step that only kernels call, and that is compiled into each of them. Like an inner kernel it allocates nothing.

    A true call would copy every array's address and shape in the structs that it is given, and a kernel of its own
    would need code to unpack those structs from Python, which is slow to compile.
    """
    register = register_jitable(_nrt=False, error_model="numpy", forceinline=True)
    return cast(Function, register(function))
