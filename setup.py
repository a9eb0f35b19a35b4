"""Only what pyproject.toml cannot say: the cffi extension, and how each platform builds it."""

import sys
import sysconfig

from setuptools import setup

options = {}
if sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED"):
    options["bdist_wheel"] = {"py_limited_api": "cp311"}  # cffi keeps to the stable ABI: one wheel suits later Pythons
if sys.platform == "win32":
    options["build_ext"] = {"compiler": "mingw32"}  # the kernels use GCC's attributes, which Visual C++ lacks

setup(cffi_modules=["kernels/seamvox_kernels/_build.py:builder"], options=options)
