"""The C core. Where it cannot be built, the package installs without it."""

import sysconfig

from setuptools import Extension, setup

native = Extension(
    "kafka_lzw._native",
    [f"native/{name}.c" for name in ("classic", "decode", "encode", "module")],
    depends=["native/core.h"],
    extra_compile_args=["-fvisibility=hidden"],
    py_limited_api=True,
    optional=True,
)
# A free-threaded Python has no stable ABI.
if sysconfig.get_config_var("Py_GIL_DISABLED"):
    setup()
else:
    setup(ext_modules=[native], options={"bdist_wheel": {"py_limited_api": "cp310"}})
