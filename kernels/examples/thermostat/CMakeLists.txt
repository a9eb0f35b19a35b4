# The thermostat, for QEMU's Cortex-M4F. docs/firmware.md has the commands.
cmake_minimum_required(VERSION 3.16)
project(thermostat C)

set(PACKED "" CACHE PATH "The folder that `seamvox pack` wrote")
set(SEAMVOX_KERNELS ${PROJECT_SOURCE_DIR}/../.. CACHE PATH "Seamvox's folder kernels, or your copy of it")
if(NOT EXISTS ${PACKED}/seamvox_data.c)
  message(FATAL_ERROR "'${PACKED}' has no seamvox_data.c. Run `seamvox pack --size 0.5 -o FOLDER`, and give -DPACKED=FOLDER.")
endif()

set(SEAMVOX_SMALL ON)
add_subdirectory(${SEAMVOX_KERNELS} seamvox)

add_executable(thermostat main.c speaker.c ${PACKED}/seamvox_data.c)
target_include_directories(thermostat PRIVATE ${PACKED})
target_link_libraries(thermostat PRIVATE seamvox::static)

# What follows is for the emulated board. Put your own board's files in its place.
target_sources(thermostat PRIVATE mps2/board.c mps2/startup.c)
target_link_options(thermostat PRIVATE -nostartfiles --specs=nano.specs --specs=nosys.specs
                    -T ${PROJECT_SOURCE_DIR}/mps2/link.ld -Wl,--gc-sections,--print-memory-usage)

# With shift=4 an instruction takes 16 ns of the board's time, which is 62.5 million a second.
add_custom_target(run USES_TERMINAL COMMAND qemu-system-arm -M mps2-an386 -display none -semihosting
                  -icount shift=4,sleep=off -kernel $<TARGET_FILE:thermostat> DEPENDS thermostat)
