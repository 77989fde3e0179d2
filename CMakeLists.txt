cmake_minimum_required(VERSION 3.18...4.0)
project(k3cat LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS k3cat/computations/native/*.cpp)
nanobind_add_module(_kernels NOMINSIZE LTO ${sources})
target_include_directories(_kernels PRIVATE k3cat/computations/native)
# Fused operations would let the order of a search depend on the processor.
target_compile_options(_kernels PRIVATE -Wall -Wextra -ffp-contract=off)

install(TARGETS _kernels LIBRARY DESTINATION k3cat/computations/native)
install(FILES datasette-metadata.json DESTINATION k3cat/site)
