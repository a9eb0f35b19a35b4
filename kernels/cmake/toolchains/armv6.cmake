# The processor of the Raspberry Pi Zero, with Debian's gcc-arm-linux-gnueabi.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR armv6)
set(CMAKE_C_COMPILER arm-linux-gnueabi-gcc)
set(CMAKE_C_FLAGS_INIT "-mcpu=arm1176jzf-s -mfloat-abi=softfp")
