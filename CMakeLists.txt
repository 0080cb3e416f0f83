cmake_minimum_required(VERSION 3.25)
project(dibit VERSION 0.1.0 LANGUAGES CXX)

option(DIBIT_BUILD_TESTS "Build the tests and benchmarks" ON)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/rooms.cmake)

add_subdirectory(base)
add_subdirectory(dsp)
add_subdirectory(phy)
add_subdirectory(layer2)
add_subdirectory(layer3)
add_subdirectory(radio)
add_subdirectory(core)
add_subdirectory(air)

if(DIBIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
