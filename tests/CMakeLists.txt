if(FRACTMAP_SANITIZE MATCHES fuzzer)
  add_subdirectory(fuzz)
  return()
endif()

pkg_check_modules(CHECK IMPORTED_TARGET check)
if(NOT CHECK_FOUND)
  message(STATUS "Check is not installed: the tests are left out")
  return()
endif()

check_linker_flag(C LINKER:--wrap=fractmap FRACTMAP_LINKER_WRAPS)
if(NOT FRACTMAP_LINKER_WRAPS)
  message(STATUS "The linker has no --wrap, with which the tests fail allocations: the tests are left out")
  return()
endif()

set(FRACTMAP_REAL_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Folder of real maps and DEMs; tests that need it are skipped without it")
set(FRACTMAP_TEST_ENVIRONMENT
    GDAL_DRIVER_PATH=${FRACTMAP_PLUGIN_DIR} GDAL_PAM_ENABLED=NO FRACTMAP_SOURCE=${PROJECT_SOURCE_DIR}
    FRACTMAP_BUILD=${PROJECT_BINARY_DIR} FRACTMAP_REAL_DATA=${FRACTMAP_REAL_DATA})

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC fractmap_internals PkgConfig::CHECK PkgConfig::GDAL)
target_link_options(test_support INTERFACE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--as-needed)
if(FRACTMAP_SANITIZE MATCHES address)
  # GDAL's tools are not built with the sanitizer, so they need its runtime loaded first.
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libasan.so OUTPUT_VARIABLE runtime
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(APPEND FRACTMAP_TEST_ENVIRONMENT "FRACTMAP_PRELOAD=${runtime} libstdc++.so.6")
  # The leak checker of GCC 12 misreads the thread-local storage of glibc's loaded modules, and crashes.
  list(APPEND FRACTMAP_TEST_ENVIRONMENT ASAN_OPTIONS=intercept_tls_get_addr=0
       LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.supp)
endif()

# Each core/test_*.c and drivers/test_*.c is one Check program, labelled with its folder.
foreach(folder core drivers)
  file(GLOB programs CONFIGURE_DEPENDS ${folder}/test_*.c)
  # Under an emulator the pins stand for the other tests of the drivers, which need a shell and a full GDAL.
  if(CMAKE_CROSSCOMPILING)
    list(FILTER programs INCLUDE REGEX "/core/[^/]*$|_pins\\.c$")
  endif()
  foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    string(REPLACE test_ ${folder}_ name ${name})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS ${folder} SKIP_RETURN_CODE 77
                         ENVIRONMENT "${FRACTMAP_TEST_ENVIRONMENT}")
  endforeach()
endforeach()

# A program that sees the first release's header only, linked to today's shared library.
add_executable(release1_program golden/release1/program.c)
target_link_libraries(release1_program PRIVATE fractmap)
add_test(NAME core_release1_program
         COMMAND sh -c "\"$@\" | diff --strip-trailing-cr - \"$0\""
                 ${CMAKE_CURRENT_SOURCE_DIR}/golden/release1/program.txt
                 ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:release1_program>)
set_tests_properties(core_release1_program PROPERTIES LABELS core ENVIRONMENT "${FRACTMAP_TEST_ENVIRONMENT}")

# add_python_tests(LABEL [LAUNCHER]): each test_*.py of the current folder is a test with that label.
function(add_python_tests label)
  # GDAL's and QGIS's bindings belong to the system's Python, which need not be the first on PATH.
  find_program(SYSTEM_PYTHON python3 HINTS /usr/bin NO_CMAKE_FIND_ROOT_PATH)
  file(GLOB programs CONFIGURE_DEPENDS test_*.py)
  foreach(program ${programs})
    get_filename_component(name ${program} NAME_WE)
    string(REPLACE test_ ${label}_ name ${name})
    add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B ${ARGN} ${program})
    set_tests_properties(${name} PROPERTIES LABELS ${label} SKIP_RETURN_CODE 77 TIMEOUT 900
                         ENVIRONMENT "${FRACTMAP_TEST_ENVIRONMENT}")
  endforeach()
endfunction()

if(CMAKE_CROSSCOMPILING)
  if(WIN32)
    # Check's header has its messages checked against a dialect of printf that has no %zu.
    target_compile_options(test_support INTERFACE -Wno-format)
    # libgcc allocates thread-local variables, so it must stay out of reach of the wrapped malloc.
    target_link_options(test_support INTERFACE -shared-libgcc)
    add_subdirectory(windows)
  endif()
  return()
endif()

# Each bench/bench_*.c is a program that prints its rows beside their peers.
file(GLOB programs CONFIGURE_DEPENDS bench/bench_*.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fractmap_internals PkgConfig::GDAL)
endforeach()

add_subdirectory(tools)
add_subdirectory(qgis)
