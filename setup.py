"""Only what pyproject.toml cannot say: the cffi extension."""

from setuptools import setup

setup(cffi_modules=["kernels/seamvox_kernels/_build.py:builder"])
