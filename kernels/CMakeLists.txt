# libseamvox, static and shared, and the example svx-say. docs/library.md is the guide.
cmake_minimum_required(VERSION 3.16)

file(STRINGS ../pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(seamvox VERSION ${version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
option(SEAMVOX_SHARED "Build the shared library as well as the static one" ${has_shared_libraries})
option(SEAMVOX_WERROR "Make warnings errors" OFF)
if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options("$<$<COMPILE_LANGUAGE:C>:-Wall;-Wextra;-Wpedantic;-Wshadow;$<$<BOOL:${SEAMVOX_WERROR}>:-Werror>>")

# ---- The library ----

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
add_library(seamvox_objects OBJECT ${sources})
target_include_directories(seamvox_objects PRIVATE include src)
target_compile_definitions(seamvox_objects PRIVATE SVX_BUILDING_LIBRARY)
set_source_files_properties(src/library/file.c PROPERTIES
                            COMPILE_DEFINITIONS SVX_DATA_FOLDER="${CMAKE_INSTALL_FULL_DATADIR}/seamvox")
set_target_properties(seamvox_objects PROPERTIES C_VISIBILITY_PRESET hidden
                      POSITION_INDEPENDENT_CODE ${has_shared_libraries})
# The first three keep the samples the same as Python's build gives. The rest let a program drop what it never calls.
target_compile_options(seamvox_objects PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=off
                                       -ffunction-sections -fdata-sections)
# Reading text takes little of the time and much of the code.
set(small_sources ${sources})
list(FILTER small_sources INCLUDE REGEX "/src/(english|library)/")
list(FILTER small_sources EXCLUDE REGEX "/network.c$")
set_source_files_properties(${small_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Os>)
if(MINGW)
  # GCC cannot align the stack for AVX on Windows.
  target_compile_options(seamvox_objects PRIVATE $<$<C_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()

# An archive would show every internal name to the program that links it. So the objects are joined into one first,
# and all names but ours are made local. Apple's linker does that by itself.
set(joined ${PROJECT_BINARY_DIR}/seamvox${CMAKE_C_OUTPUT_EXTENSION})
if(APPLE)
  set(make_local ${CMAKE_COMMAND} -E touch ${joined})
else()
  set(make_local ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=svx_* --keep-global-symbol=.refptr.*
                 --keep-global-symbol=__x86.* ${joined})
endif()
add_custom_command(OUTPUT ${joined} DEPENDS seamvox_objects $<TARGET_OBJECTS:seamvox_objects> COMMAND_EXPAND_LISTS VERBATIM
                   COMMAND ${CMAKE_LINKER} -r $<TARGET_OBJECTS:seamvox_objects> -o ${joined}
                   COMMAND ${make_local})
add_library(seamvox_static STATIC ${joined})
set(libraries seamvox_static)

if(SEAMVOX_SHARED)
  add_library(seamvox_shared SHARED $<TARGET_OBJECTS:seamvox_objects>)
  set_target_properties(seamvox_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
  if(WIN32)
    file(READ include/seamvox.h header)
    string(REGEX MATCHALL "svx_[a-z_]+\\(" functions "${header}")
    string(REGEX REPLACE "\\(;?" "\n" functions "${functions}")
    file(WRITE ${PROJECT_BINARY_DIR}/seamvox.def "EXPORTS\n${functions}")
    target_sources(seamvox_shared PRIVATE ${PROJECT_BINARY_DIR}/seamvox.def)
  endif()
  list(APPEND libraries seamvox_shared)
endif()

foreach(library ${libraries})
  string(REPLACE seamvox_ "" kind ${library})
  add_library(seamvox::${kind} ALIAS ${library})
  set_target_properties(${library} PROPERTIES EXPORT_NAME ${kind} OUTPUT_NAME seamvox LINKER_LANGUAGE C)
  target_link_libraries(${library} PRIVATE m)
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

# ---- The example ----

set(dictionary ${PROJECT_SOURCE_DIR}/../daemon/seamvox/text/english)
configure_file(${dictionary}.svd english.svd COPYONLY)

if(NOT CMAKE_SYSTEM_NAME STREQUAL Generic)
  add_executable(svx-say examples/say.c)
  target_link_libraries(svx-say PRIVATE seamvox::static)
  if(WIN32)
    enable_language(RC)
    target_sources(svx-say PRIVATE examples/utf8.rc)
  endif()
  install(TARGETS svx-say)
endif()

# ---- Installing ----

set(data_folder ${CMAKE_INSTALL_DATADIR}/seamvox)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/seamvox)
file(RELATIVE_PATH prefix_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/seamvox.pc.in seamvox.pc @ONLY)
configure_package_config_file(cmake/seamvox-config.cmake.in seamvox-config.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS data_folder)
write_basic_package_version_file(seamvox-config-version.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS ${libraries} EXPORT seamvox-targets)
install(EXPORT seamvox-targets NAMESPACE seamvox:: DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/seamvox-config.cmake ${PROJECT_BINARY_DIR}/seamvox-config-version.cmake
        DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/seamvox.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES include/seamvox.h TYPE INCLUDE)
install(FILES ../LICENSE ${dictionary}.svd ${dictionary}.NOTICE DESTINATION ${data_folder})
