# SPDX-License-Identifier: GPL-2.0-or-later
find_path(QGIS_INCLUDE_DIR qgisplugin.h PATH_SUFFIXES qgis)
find_library(QGIS_CORE_LIBRARY qgis_core)
find_library(QGIS_GUI_LIBRARY qgis_gui)

# The plugin must use the Qt that QGIS does. That is Qt 6 from QGIS 4 on, and in some builds of QGIS 3.
set(FRACTMAP_QT "" CACHE STRING "The Qt that QGIS was built with, 5 or 6. By default it follows QGIS's version")
set(qt Qt${FRACTMAP_QT})
set(qt_modules Widgets Xml Network Svg Sql)
if(QGIS_INCLUDE_DIR)
  file(STRINGS ${QGIS_INCLUDE_DIR}/qgsconfig.h version_line REGEX "define _QGIS_VERSION_INT")
  string(REGEX MATCH "[0-9]" qgis_major "${version_line}")
  if(NOT FRACTMAP_QT AND qgis_major GREATER 3)
    set(qt Qt6)
  elseif(NOT FRACTMAP_QT)
    set(qt Qt5)
  endif()
  find_package(${qt} QUIET COMPONENTS ${qt_modules})
endif()
list(TRANSFORM qt_modules PREPEND ${qt}::)
if(NOT (QGIS_INCLUDE_DIR AND QGIS_CORE_LIBRARY AND QGIS_GUI_LIBRARY AND ${qt}_FOUND))
  message(STATUS "QGIS's headers are not installed: the QGIS plugin is left out")
  return()
endif()

# qgssymbollayerwidget.h goes on to include generated headers that packages do not ship. The base class,
# which is all we need, comes before the first of them.
file(READ ${QGIS_INCLUDE_DIR}/qgssymbollayerwidget.h header)
string(FIND "${header}" "#include \"ui_" end)
if(end GREATER 0)
  string(SUBSTRING "${header}" 0 ${end} header)
  string(APPEND header "#endif\n")
endif()
file(CONFIGURE OUTPUT include/qgssymbollayerwidgetbase.h CONTENT "@header@" @ONLY)

set(plugin_dir ${PROJECT_BINARY_DIR}/qgisplugins)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fractmap_qgis MODULE ${sources} resources.qrc)
target_include_directories(fractmap_qgis PRIVATE . ..)
target_include_directories(fractmap_qgis SYSTEM PRIVATE ${QGIS_INCLUDE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/include)
target_precompile_headers(fractmap_qgis PRIVATE qgis_api.h)
target_link_libraries(fractmap_qgis PRIVATE fractmap_ogr ${QGIS_CORE_LIBRARY} ${QGIS_GUI_LIBRARY} ${qt_modules})
target_compile_definitions(fractmap_qgis PRIVATE FM_EXPORTS)
target_link_options(fractmap_qgis PRIVATE ${FRACTMAP_HIDE_CORE})
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  # Symbols made by the plugin outlive its unloading, so its code must stay in memory. Elsewhere the loader
  # sees to that, as it never closes the library.
  target_link_options(fractmap_qgis PRIVATE LINKER:--as-needed,-z,nodelete)
  if(NOT FRACTMAP_SANITIZE)
    target_link_options(fractmap_qgis PRIVATE LINKER:--no-undefined)
  endif()
endif()
# The work is done in the core, so the plugin is built for a short compile. -O1 inlines too little for
# the loops that paint each mark.
target_compile_options(fractmap_qgis PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
set_source_files_properties(fill/marks.cpp fill/stamps.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_target_properties(fractmap_qgis PROPERTIES OUTPUT_NAME fractmap AUTORCC ON
                      LIBRARY_OUTPUT_DIRECTORY ${plugin_dir})

configure_file(loader/__init__.py ${plugin_dir}/fractmap/__init__.py COPYONLY)
configure_file(loader/metadata.txt ${plugin_dir}/fractmap/metadata.txt @ONLY)
# For the loader and the installer: the library's name, which differs between systems, and the QGIS that it is for.
file(GENERATE OUTPUT ${plugin_dir}/fractmap/library.txt CONTENT "$<TARGET_FILE_NAME:fractmap_qgis>")
file(GENERATE OUTPUT ${plugin_dir}/fractmap/qgis_major.txt CONTENT "${qgis_major}")
configure_file(icon.svg ${plugin_dir}/fractmap/icon.svg COPYONLY)

# QGIS looks under its own prefix only, whatever ours is.
get_filename_component(qgis_prefix ${QGIS_INCLUDE_DIR}/../.. ABSOLUTE)
set(FRACTMAP_QGIS_PLUGIN_DIR ${qgis_prefix}/lib/qgis/plugins CACHE STRING "Where QGIS loads C++ plugins from")
set(FRACTMAP_QGIS_PYTHON_DIR ${qgis_prefix}/share/qgis/python/plugins CACHE STRING
    "Where QGIS loads Python plugins from")
fractmap_install_plugin(qgis ${FRACTMAP_QGIS_PLUGIN_DIR} lib/qgis/plugins $<TARGET_FILE:fractmap_qgis>)
fractmap_install_plugin(qgis ${FRACTMAP_QGIS_PYTHON_DIR} share/qgis/python/plugins ${plugin_dir}/fractmap)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/fractmap-qgis RENAME copyright COMPONENT qgis)
