cmake_minimum_required(VERSION 3.18...4.0)
project(k3cat LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS k3cat/computations/native/*.cpp)
option(K3CAT_SANITIZE "Stop at the first invalid access to memory or undefined behaviour" OFF)
if(K3CAT_SANITIZE)
  # GCC leaves casts of floats out of `undefined`, and floats guide most of the searches.
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # Set for the whole folder, so that nanobind's library is built alike.
  add_compile_options(${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  add_compile_definitions(K3CAT_SANITIZE _GLIBCXX_ASSERTIONS _GLIBCXX_SANITIZE_VECTOR)
  add_link_options(${sanitizers})
  nanobind_add_module(_kernels NOMINSIZE NOSTRIP ${sources})
else()
  nanobind_add_module(_kernels NOMINSIZE LTO ${sources})
endif()
target_include_directories(_kernels PRIVATE k3cat/computations/native)
# Fused operations would let the order of a search depend on the processor.
target_compile_options(_kernels PRIVATE -Wall -Wextra -ffp-contract=off)

install(TARGETS _kernels LIBRARY DESTINATION k3cat/computations/native)
install(FILES datasette-metadata.json DESTINATION k3cat/site)
