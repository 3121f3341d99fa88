cmake_minimum_required(VERSION 3.18)
project(Fractmap VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Map patterns, fractal outlines and fractal terrain for GDAL and QGIS")

option(FRACTMAP_QGIS "Build the QGIS plugin if QGIS's headers are installed" ON)
option(FRACTMAP_TESTS "Build the tests and benchmarks if Check is installed" ON)
option(FRACTMAP_WERROR "Treat compiler warnings as errors" OFF)
set(FRACTMAP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(MSVC)
  message(FATAL_ERROR "Fractmap uses the vector types and builtins of GCC and Clang: build it with gcc or clang")
endif()
# Fused multiply-add would make the output depend on the processor.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL GNU)
  # On Windows, GCC does not align the stack for the AVX values that it keeps there.
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()
if(FRACTMAP_WERROR)
  add_compile_options(-Werror)
endif()
if(FRACTMAP_SANITIZE)
  add_compile_options(-fsanitize=${FRACTMAP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g
                      $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  add_link_options(-fsanitize=${FRACTMAP_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos>=3.10)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj>=8)
pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET gdal>=3.6)

# Each plugin has a copy of the core. On ELF systems, a copy that is not hidden could stand in for another.
include(CheckLinkerFlag)
check_linker_flag(C LINKER:--exclude-libs,ALL FRACTMAP_LINKER_HIDES)
if(FRACTMAP_LINKER_HIDES)
  set(FRACTMAP_HIDE_CORE LINKER:--exclude-libs,ALL)
endif()

set(FRACTMAP_PLUGIN_DIR ${PROJECT_BINARY_DIR}/gdalplugins)

list(GET GDAL_LINK_LIBRARIES 0 gdal_library)
get_filename_component(gdal_libdir ${gdal_library} DIRECTORY)
set(FRACTMAP_GDAL_PLUGIN_DIR ${gdal_libdir}/gdalplugins CACHE STRING "Where GDAL loads plugins from")

# fractmap_install_plugin(COMPONENT HOST_DIR OWN_DIR FILE...): GDAL and QGIS look in their own folders only, so
# a system-wide install goes to HOST_DIR. Under any other prefix the files go to OWN_DIR.
function(fractmap_install_plugin component host_dir own_dir)
  list(JOIN ARGN "\" \"" files)
  install(CODE "
    set(folder \"\${CMAKE_INSTALL_PREFIX}/${own_dir}\")
    if(CMAKE_INSTALL_PREFIX MATCHES \"^/usr(/local)?/?$\")
      set(folder \"${host_dir}\")
    endif()
    file(INSTALL \"${files}\" DESTINATION \"\${folder}\")" COMPONENT ${component})
endfunction()

# fractmap_gdal_plugin(NAME SOURCE...): a module that GDAL loads, with the core linked in.
function(fractmap_gdal_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE fractmap_core PkgConfig::GDAL)
  target_compile_definitions(${name} PRIVATE FM_EXPORTS)
  target_link_options(${name} PRIVATE ${FRACTMAP_HIDE_CORE})
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${FRACTMAP_PLUGIN_DIR})
  fractmap_install_plugin(base ${FRACTMAP_GDAL_PLUGIN_DIR} ${CMAKE_INSTALL_LIBDIR}/gdalplugins $<TARGET_FILE:${name}>)
endfunction()

add_subdirectory(core)
add_subdirectory(ogr_driver)
add_subdirectory(gdal_vrt_pixelfn)
if(FRACTMAP_QGIS)
  add_subdirectory(qgis_cpp_shim)
endif()
if(FRACTMAP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/fractmap)
install(FILES LICENSE DESTINATION ${doc_dir} RENAME copyright COMPONENT base)
install(FILES README.md CONTRIBUTING.md DESTINATION ${doc_dir} COMPONENT base)
install(DIRECTORY docs data DESTINATION ${doc_dir} COMPONENT base PATTERN figures EXCLUDE PATTERN __pycache__ EXCLUDE)

# Two Debian packages, so that the GDAL plugins do not pull QGIS in.
set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_PACKAGE_CONTACT "The Fractmap authors")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_BASE_PACKAGE_NAME fractmap)
set(CPACK_DEBIAN_BASE_DESCRIPTION "The FRACTMAP, FMC and FFC drivers for GDAL, and the core as a C library.")
set(CPACK_DEBIAN_QGIS_PACKAGE_NAME fractmap-qgis)
set(CPACK_DEBIAN_QGIS_PACKAGE_DEPENDS "fractmap (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_QGIS_DESCRIPTION "The plugin for QGIS and QGIS Server: a fill, styles, dialogs and Processing algorithms.")
include(CPack)
