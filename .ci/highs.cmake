# HiGHS for the tests, built sooner than for a release. It is compiled in such batches on macOS anyway.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8 CACHE STRING "")
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "-Og -DNDEBUG" CACHE STRING "")
