# The manual's option reference comes from the table.
add_executable(option_reference option_reference.c)
target_link_libraries(option_reference PRIVATE fractmap_core)

# Each test_*.py drives whole programs: the manual's commands, an install, a database, a cluster.
if(FRACTMAP_SANITIZE)
  return()
endif()
# GDAL's Python bindings belong to the system's Python, which need not be the first on PATH.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin)
file(GLOB programs CONFIGURE_DEPENDS test_*.py)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  string(REPLACE test_ tools_ name ${name})
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B ${program})
  set_tests_properties(${name} PROPERTIES LABELS tools SKIP_RETURN_CODE 77 TIMEOUT 900
                       ENVIRONMENT "${FRACTMAP_TEST_ENVIRONMENT}")
endforeach()
