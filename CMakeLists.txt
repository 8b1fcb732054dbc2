cmake_minimum_required(VERSION 3.19)
project(mlclique LANGUAGES NONE)

# A toolchain file names its own compiler.
if(NOT CMAKE_CXX_COMPILER)
  include(CheckLanguage)
  check_language(CXX)
endif()
if(NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR " mlclique needs a C++20 compiler to build from source, and found none: "
                      "install g++ or clang, or run `make install` in a clone, which brings its own.")
endif()
enable_language(CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(MLCLIQUE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR " mlclique needs Python's header files to build from source, and found none: "
                      "install them, as with `apt install python3-dev`.")
endif()
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cpp)

# One whole module per instruction set, chosen on import. Within one module, the linker could give
# portable code the AVX2 copy of a function that both use.
function(add_variant name)
  nanobind_add_module(${name} NOMINSIZE NOSTRIP NB_DOMAIN mlclique${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PRIVATE native)
  target_compile_definitions(${name} PRIVATE MLCLIQUE_MODULE=${name})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wno-psabi ${ARGN})
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(MLCLIQUE_SANITIZE)
    target_compile_options(${name} PRIVATE -g1 -O1 -fsanitize=${MLCLIQUE_SANITIZE}
                           -fno-sanitize-recover=all -UNDEBUG -D_GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=${MLCLIQUE_SANITIZE})
    set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 8)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION mlclique/solver)
endfunction()

if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_variant(_portable)
elseif(MLCLIQUE_SANITIZE)
  # It runs where it is built. Under a sanitizer, the portable vector code is many times slower.
  add_variant(_portable -march=native)
else()
  add_variant(_portable)
  add_variant(_avx2 -mavx2 -mpopcnt -mbmi -mbmi2)
endif()
