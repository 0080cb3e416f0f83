find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
include(GoogleTest)

add_subdirectory(loopback)
set(with_loopback UHD_MODULE_PATH=set:${PROJECT_BINARY_DIR}/lib/loopback)

if(TARGET dibit-panel)
  add_subdirectory(gui)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/loopback/[^/]*$")
list(FILTER sources EXCLUDE REGEX "/tests/cli/[^/]*$")
list(FILTER sources EXCLUDE REGEX "/tests/(fuzz|gui)/[^/]*$")
dibit_join(sources)
add_executable(dibit-tests ${sources})
target_link_libraries(dibit-tests PRIVATE dibit::instrument dibit::firmware
  GTest::gmock GTest::gtest_main rapidcheck PkgConfig::sndfile PkgConfig::zmq)
add_dependencies(dibit-tests dibit_loopback)
# The tests' own code is not worth the time that optimising it takes.
target_compile_options(dibit-tests PRIVATE -O0)
target_compile_definitions(dibit-tests PRIVATE DIBIT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
  DIBIT_PYTHON="${PYTHON}" DIBIT_EXAMPLE_PEER="${PROJECT_SOURCE_DIR}/examples/sample_link.py")
gtest_discover_tests(dibit-tests DISCOVERY_TIMEOUT 60
  PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=300" TIMEOUT 900
  ENVIRONMENT_MODIFICATION ${with_loopback})

# The vector kernels again, on a processor from before AVX. The sanitizers cannot run there.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  find_program(QEMU_USER qemu-x86_64 REQUIRED)
  add_test(NAME VectorKernelsOnPlainX86Long
    COMMAND ${QEMU_USER} -cpu core2duo $<TARGET_FILE:dibit-tests> --gtest_filter=VectorKernels.*)
endif()

# scripts/fuzz runs these. Compiling them here keeps them from going stale.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/*.cpp)
if(fuzz_targets)
  add_library(dibit-fuzz-targets OBJECT ${fuzz_targets})
  target_link_libraries(dibit-fuzz-targets PRIVATE dibit::base PkgConfig::zmq)
  target_compile_options(dibit-fuzz-targets PRIVATE -O0)
endif()

add_executable(attenuator-probe cli/attenuator_probe.cpp)
target_link_libraries(attenuator-probe PRIVATE dibit::radio)

# The command line is tested from outside. A file whose name ends in "long" is left out of the
# sanitizer pass, and so is any GoogleTest suite with "Long" in its name.
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "_long" ".Long" name ${name})
  add_test(NAME cli.${name} COMMAND ${PYTHON} -B ${script})
  set_tests_properties(cli.${name} PROPERTIES
    ENVIRONMENT "DIBIT=$<TARGET_FILE:dibit>" SKIP_RETURN_CODE 77 TIMEOUT 1800
    ENVIRONMENT_MODIFICATION ${with_loopback})
  set_property(TEST cli.${name} APPEND PROPERTY ENVIRONMENT
    "DIBIT_FIRMWARE=${PROJECT_BINARY_DIR}/firmware/fixture.bin"
    "DIBIT_ATTENUATOR_PROBE=$<TARGET_FILE:attenuator-probe>")
endforeach()
