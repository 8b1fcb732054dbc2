# A toolchain file for the clang in PyPI's `ziglang`, which needs no compiler, linker or archiver
# on the machine. It links its own C++ library statically, and asks only for glibc 2.28.
# The environment variable ZIG is the path of the program `zig`.

# Without a target, zig would use every instruction that this processor has.
set(CMAKE_CXX_COMPILER "$ENV{ZIG}" c++ -target ${CMAKE_HOST_SYSTEM_PROCESSOR}-linux-gnu.2.28)
# Unlike other compilers, it adds debugging information unless it is told not to.
set(CMAKE_CXX_FLAGS_INIT -g0)
set(CMAKE_MODULE_LINKER_FLAGS_INIT -s)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)

set(CMAKE_AR "$ENV{ZIG}" CACHE FILEPATH "The archiver")
set(CMAKE_CXX_ARCHIVE_CREATE "<CMAKE_AR> ar qcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_APPEND "<CMAKE_AR> ar qs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
