# libseamvox, static and shared, and the example svx-say. docs/library.md is the guide.
# This folder needs nothing outside it, so it may be copied into another project.
cmake_minimum_required(VERSION 3.16)

file(STRINGS version.txt version)
project(seamvox VERSION ${version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
option(SEAMVOX_SMALL "Size the buffers for a microcontroller, and spread each clause's work over many reads" OFF)
option(SEAMVOX_SHARED "Build the shared library as well as the static one" ${has_shared_libraries})
option(SEAMVOX_HIDE_NAMES "Hide the static library's internal names, which keeps it out of link-time optimisation" ON)
option(SEAMVOX_INSTALL "Install the library, and build and install svx-say" ${is_top_level})
option(SEAMVOX_WERROR "Make warnings errors" OFF)
if(NOT CMAKE_BUILD_TYPE AND is_top_level)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options("$<$<COMPILE_LANGUAGE:C>:-Wall;-Wextra;-Wpedantic;-Wshadow;$<$<BOOL:${SEAMVOX_WERROR}>:-Werror>>")

# ---- The dictionary ----

set(bundled ${PROJECT_SOURCE_DIR}/../daemon/seamvox/text/english.svd)
if(NOT EXISTS ${bundled})
  set(bundled "")
endif()
set(SEAMVOX_DICTIONARY "${bundled}" CACHE FILEPATH "The english.svd that svx_dictionary_open finds by itself")
if(SEAMVOX_DICTIONARY)
  configure_file(${SEAMVOX_DICTIONARY} english.svd COPYONLY)
endif()
set(seamvox_DATA_DIR ${PROJECT_BINARY_DIR} CACHE INTERNAL "")
if(SEAMVOX_INSTALL)
  set(searched_folder ${CMAKE_INSTALL_FULL_DATADIR}/seamvox)
else()
  set(searched_folder ${seamvox_DATA_DIR})
endif()

# ---- The library ----

file(STRINGS sources.txt sources)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sources.txt)
add_library(seamvox_objects OBJECT ${sources})
target_include_directories(seamvox_objects BEFORE PRIVATE include src)
target_compile_definitions(seamvox_objects PRIVATE SVX_BUILDING_LIBRARY $<$<BOOL:${SEAMVOX_SMALL}>:SEAMVOX_SMALL>)
set_source_files_properties(src/library/file.c PROPERTIES COMPILE_DEFINITIONS SVX_DATA_FOLDER="${searched_folder}")
set_target_properties(seamvox_objects PROPERTIES C_VISIBILITY_PRESET hidden
                      POSITION_INDEPENDENT_CODE ${has_shared_libraries})
# The first four keep the samples the same as Python's build gives. The rest let a program drop what it never calls.
target_compile_options(seamvox_objects PRIVATE -fno-fast-math -fno-math-errno -fno-trapping-math -ffp-contract=off
                                       -ffunction-sections -fdata-sections)
# Speech has deadlines, so the library is optimised in every build type but Debug, and also when there is none.
# Reading text takes little of the time and much of the code.
set(text_sources ${sources})
list(FILTER text_sources INCLUDE REGEX "^src/(english|library)/")
list(FILTER text_sources EXCLUDE REGEX "/(network|dictionary).c$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
set_source_files_properties(${text_sources} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-Os>)
if(CMAKE_SYSTEM_NAME STREQUAL Generic)
  # Otherwise GCC reorders the inner loops until it runs out of registers.
  target_compile_options(seamvox_objects PRIVATE "$<$<C_COMPILER_ID:GNU>:-fno-schedule-insns;-fno-tree-ter>")
endif()
if(MINGW)
  # GCC cannot align the stack for AVX on Windows.
  target_compile_options(seamvox_objects PRIVATE $<$<C_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()

if(SEAMVOX_HIDE_NAMES)
  # An archive would show every internal name to the program that links it. So the objects are joined into one first,
  # and all names but ours are made local. Apple's linker does that by itself. Both steps need machine code.
  set_target_properties(seamvox_objects PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  target_compile_options(seamvox_objects PRIVATE -fno-lto)
  set(joined ${PROJECT_BINARY_DIR}/seamvox${CMAKE_C_OUTPUT_EXTENSION})
  if(APPLE)
    set(make_local ${CMAKE_COMMAND} -E touch ${joined})
  else()
    set(make_local ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=svx_* --keep-global-symbol=.refptr.*
                   --keep-global-symbol=__x86.* ${joined})
  endif()
  add_custom_command(OUTPUT ${joined} DEPENDS seamvox_objects $<TARGET_OBJECTS:seamvox_objects>
                     COMMAND ${CMAKE_LINKER} -r $<TARGET_OBJECTS:seamvox_objects> -o ${joined}
                     COMMAND ${make_local} COMMAND_EXPAND_LISTS VERBATIM)
  add_library(seamvox_static STATIC ${joined})
else()
  add_library(seamvox_static STATIC $<TARGET_OBJECTS:seamvox_objects>)
endif()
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

if(NOT SEAMVOX_INSTALL)
  return()
endif()

# ---- The example ----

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
install(FILES LICENSE DESTINATION ${data_folder})
if(SEAMVOX_DICTIONARY)
  string(REGEX REPLACE "[.]svd$" .NOTICE notice ${SEAMVOX_DICTIONARY})
  install(FILES ${PROJECT_BINARY_DIR}/english.svd DESTINATION ${data_folder})
  install(FILES ${notice} DESTINATION ${data_folder} OPTIONAL)
endif()
